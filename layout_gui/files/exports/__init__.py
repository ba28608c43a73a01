"""One exporter for each format. The heavy ones load their libraries on first use."""

import importlib
import os
from pathlib import Path

from layout_gui import system
from layout_gui.analysis.result import Analysis
from layout_gui.design.keys import DesignError
from layout_gui.files.atomic import replacing
from layout_gui.files.exports.options import Options

# The module and the function that write each suffix.
FORMATS = {
    ".pdf": ("painted", "write_pdf"),
    ".svg": ("svg", "write"),
    ".png": ("painted", "write_png"),
    ".dxf": ("dxf", "write"),
    ".step": ("step", "write"),
    ".stp": ("step", "write"),
    ".tor": ("grasp", "write"),
    ".csv": ("spreadsheet", "write"),
}
_HOW_TO_GET_CAD = (
    'STEP needs the optional extra "cad". In the project\'s folder, run: pip install ".[cad]", '
    "or start with: python packaging/launch.py --cad"
)


def export(analysis: Analysis, path: str | os.PathLike[str], options: Options) -> list[str]:
    """Write the format that the suffix names, and return what a user should know about the file.

    On any error, a file that was there stays untouched.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in FORMATS:
        raise DesignError(f"{path}: the suffix must be one of {', '.join(FORMATS)}")
    module, function = FORMATS[suffix]
    try:
        write = getattr(importlib.import_module(f"{__name__}.{module}"), function)
    except ImportError as error:
        raise DesignError(_HOW_TO_GET_CAD if module == "step" else system.missing_library(error)) from None
    with replacing(path) as scratch:
        return write(analysis, scratch, options) or []
