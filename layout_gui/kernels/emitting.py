"""Has numba compile the `loop` of a kernel's module into machine code that needs no numba to run."""

import importlib
from functools import cache
from typing import Any

import numba
from llvmlite import binding as llvm


@cache
def compiled(name: str) -> Any:
    """As a C function. It takes seconds."""
    source = importlib.import_module(f"layout_gui.kernels.{name}")
    return numba.cfunc(source.SIGNATURE, error_model="numpy", **source.OPTIONS)(source.loop)


def object_code(machine: llvm.TargetMachine, name: str) -> bytes | None:
    """An object file with the function under `name`. None if it cannot run without numba."""
    module = llvm.parse_assembly(compiled(name).inspect_llvm())
    if _calls_out(module):
        # numba's wrapper reports errors through Python. A second pass may see that there can be none.
        passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=2))
        passes.getModulePassManager().run(module, passes)
    if _calls_out(module):
        return None
    module.get_function(compiled(name).native_name).name = name
    return machine.emit_object(module)


def _calls_out(module: llvm.ModuleRef) -> bool:
    return any(each.is_declaration and not each.name.startswith("llvm.") for each in module.functions)
