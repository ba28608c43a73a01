"""Keeps the kernel's machine code in the user's cache, and links it into this process.

That takes LLVM alone. numba, which is more than as large again, is imported only to compile.
"""

import ctypes
import hashlib
import os
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import llvmlite
import numpy as np
import platformdirs
from llvmlite import binding as llvm

from layout_gui.geometry.vectors import Array

Kernel = Callable[[Array, int, Array, Array, int], None]  # see `kernel._radiate`

_NAME = "radiate"
_ROWS = np.ctypeslib.ndpointer(np.float32, ndim=2, flags="C")
_FUNCTION = ctypes.CFUNCTYPE(None, _ROWS, ctypes.c_ssize_t, _ROWS, _ROWS, ctypes.c_ssize_t)
_SEAL = hashlib.sha256().digest_size
_LOCK = threading.RLock()
_loaded: Kernel | None = None
_engines: list[llvm.ExecutionEngine] = []  # which own the memory that the code lies in


def _processor() -> tuple[str, str, str]:
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # where LLVM cannot tell
        features = ""
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def _machine() -> llvm.TargetMachine:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple, cpu, features = _processor()
    return llvm.Target.from_triple(triple).create_target_machine(cpu, features, opt=3, jit=True)


def _file() -> Path:
    """Named for all that the code depends on, so that versions and machines can share a folder."""
    source = Path(__file__).with_name("kernel.py")
    # The bundle has no source files.
    version = source.read_bytes() if source.exists() else os.stat(sys.executable).st_mtime_ns
    key = hashlib.sha256(repr((version, llvmlite.__version__, _processor())).encode()).hexdigest()
    folder = os.environ.get("LAYOUT_GUI_CACHE") or platformdirs.user_cache_dir("layout-gui", appauthor=False)
    return Path(folder, f"kernel-{key[:24]}")


def can_be_kept() -> bool:
    try:
        _file().parent.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=_file().parent).close()
    except OSError:
        return False
    return True


def _keep(code: bytes) -> None:
    """Behind its checksum, since a damaged or half-written file would crash the program."""
    if can_be_kept():
        with suppress(OSError):  # a full disk
            _file().write_bytes(hashlib.sha256(code).digest() + code)


def _kept() -> bytes | None:
    try:
        data = _file().read_bytes()
    except OSError:
        return None
    return data[_SEAL:] if hashlib.sha256(data[_SEAL:]).digest() == data[:_SEAL] else None


def _linked(code: bytes) -> Kernel:
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines.append(engine)
    return _FUNCTION(engine.get_function_address(_NAME))


def _compiled() -> Kernel:
    from layout_gui.diffraction.kernel import compiled, object_code

    code = object_code(_machine(), _NAME)
    if code is None:
        return _FUNCTION(compiled().address)
    _keep(code)
    return _linked(code)


def kept_kernel() -> Kernel | None:
    """None if it would have to be compiled."""
    global _loaded
    with _LOCK:
        if _loaded is None and (code := _kept()):
            _loaded = _linked(code)
        return _loaded


def kernel() -> Kernel:
    """It releases the interpreter's lock. The first call may take seconds."""
    global _loaded
    with _LOCK:
        _loaded = kept_kernel() or _compiled()
        return _loaded
