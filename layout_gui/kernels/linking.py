"""Keeps each kernel's machine code in the user's cache, and links it into this process.

That takes LLVM alone. numba, which is more than as large again, is imported only to compile.
"""

import ctypes
import hashlib
import os
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

import llvmlite
import numpy as np
import platformdirs
from llvmlite import binding as llvm

from layout_gui.kernels import RADIATING, SEARCHING, Kernel, loaded

_ROWS = np.ctypeslib.ndpointer(np.float32, ndim=2, flags="C")
_COUNT, _NUMBER, _BYTES = ctypes.c_ssize_t, ctypes.c_double, ctypes.c_void_p
# The sum releases the interpreter's lock. A search is over too soon for that to pay.
_FUNCTIONS = {
    RADIATING: ctypes.CFUNCTYPE(None, _ROWS, _COUNT, _ROWS, _ROWS, _COUNT),
    SEARCHING: ctypes.PYFUNCTYPE(_NUMBER, _BYTES, _COUNT, *6 * [_BYTES], _NUMBER, _BYTES, _COUNT),
}
_SEAL = hashlib.sha256().digest_size
_LOCK = threading.RLock()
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


def _folder() -> Path:
    return Path(
        os.environ.get("LAYOUT_GUI_CACHE") or platformdirs.user_cache_dir("layout-gui", appauthor=False)
    )


def _file(name: str) -> Path:
    """Named for all that the code depends on, so that versions and machines can share a folder."""
    sources = [each.read_bytes() for each in sorted(Path(__file__).parent.glob("*.py"))]
    version = sources or os.stat(sys.executable).st_mtime_ns  # the bundle has no source files
    key = hashlib.sha256(repr((version, llvmlite.__version__, _processor())).encode()).hexdigest()
    return _folder() / f"{name}-{key[:24]}"


def can_be_kept() -> bool:
    try:
        _folder().mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=_folder()).close()
    except OSError:
        return False
    return True


def _keep(name: str, code: bytes) -> None:
    """Behind its checksum, since a damaged or half-written file would crash the program."""
    if can_be_kept():
        with suppress(OSError):  # a full disk
            _file(name).write_bytes(hashlib.sha256(code).digest() + code)


def _kept(name: str) -> bytes | None:
    try:
        data = _file(name).read_bytes()
    except OSError:
        return None
    return data[_SEAL:] if hashlib.sha256(data[_SEAL:]).digest() == data[:_SEAL] else None


def _linked(name: str, code: bytes) -> Kernel:
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines.append(engine)
    return _FUNCTIONS[name](engine.get_function_address(name))


def _compiled(name: str) -> Kernel:
    from layout_gui.kernels.emitting import compiled, object_code

    code = object_code(_machine(), name)
    if code is None:
        return _FUNCTIONS[name](compiled(name).address)
    _keep(name, code)
    return _linked(name, code)


def kept_kernel(name: str) -> Kernel | None:
    """None if it would have to be compiled."""
    with _LOCK:
        if name not in loaded and (code := _kept(name)):
            loaded[name] = _linked(name, code)
        return loaded.get(name)


def kernel(name: str) -> Kernel:
    """The first call may take seconds."""
    with _LOCK:
        loaded[name] = kept_kernel(name) or _compiled(name)
        return loaded[name]
