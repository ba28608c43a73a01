"""One exporter for each format. The heavy ones load their libraries on first use."""

import contextlib
import importlib.util
import os
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from layout_gui.analysis.result import Analysis
from layout_gui.design.keys import DesignError
from layout_gui.files.atomic import replacing, write_atomically
from layout_gui.files.exports.options import STEM, SURFACE, ExportOptions, Progress, Written
from layout_gui.reports import warm_or_cold
from layout_gui.runtime import diagnostics
from layout_gui.workshop import workpieces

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
_NOT_IN_THE_BUNDLE = 'The desktop bundle cannot write STEP. Install the program with pip, and its extra "cad"'
_HOW_TO_GET_CAD = (
    'STEP needs the optional extra "cad". In the project\'s folder, run: pip install ".[cad]", '
    "or start with: python packaging/launch.py --cad"
)

# Runs a job that takes a `Progress`, perhaps on another thread, and returns what it returns.
Runner = Callable[[Callable[[Progress], Written]], Written]


def export(
    analysis: Analysis, path: str | os.PathLike[str], options: ExportOptions, run: Runner | None = None
) -> list[str]:
    """Write the format that the suffix names, and return what a user should know about the file.

    On any error, a file that was there stays untouched. `run` gets the slow part, which only writes a scratch
    file, so it can call the export off by raising even after that job is over.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in FORMATS:
        raise DesignError(f"{path}: the suffix must be one of {', '.join(FORMATS)}")
    if options.part is not None:
        workpieces.named(analysis, options.part)
        if suffix == ".tor":
            raise DesignError(f"{path}: a GRASP file holds a whole path, and not one part")
    elif options.table == SURFACE:
        raise DesignError(
            f"the table {SURFACE} is of one part; choose from {', '.join(workpieces.names(analysis))}"
        )
    with replacing(path) as scratch:
        job = partial(draft, analysis, suffix, scratch, options)
        written = run(job) if run else job(options.progress)
        for name, content in written.companions.items():
            data = content.encode() if isinstance(content, str) else content
            write_atomically(Path(path).with_name(name.replace(STEM, Path(path).stem)), data)
    return [note.replace(STEM, Path(path).stem) for note in written.notes]


def why_no_step() -> str:
    """The reason why STEP cannot be written, or "" if it can.

    This does not load the CAD kernel, which takes seconds.
    """
    with contextlib.suppress(ImportError):
        if importlib.util.find_spec("build123d"):
            return ""
    return _NOT_IN_THE_BUNDLE if getattr(sys, "frozen", False) else _HOW_TO_GET_CAD


def draft(
    analysis: Analysis, suffix: str, scratch: Path, options: ExportOptions, progress: Progress
) -> Written:
    """Write the format of `suffix` straight to `scratch`, and return its notes and companion files."""
    module, function = FORMATS[suffix]
    if options.part is not None and suffix == ".dxf":
        module = "dxf_part"
    try:
        write = getattr(importlib.import_module(f"{__name__}.{module}"), function)
    except ImportError as error:
        raise DesignError(
            _HOW_TO_GET_CAD if module == "step" else diagnostics.missing_library(error)
        ) from None
    progress(0.0)
    subject = options.subject(analysis)
    written = write(subject, scratch, options._replace(progress=progress)) or Written((), {})
    # The wait for a slow disk belongs here, where it can still be cancelled.
    with scratch.open("r+b") as file:
        os.fsync(file.fileno())
    progress(1.0)
    return written._replace(notes=[*warm_or_cold.of(subject, options.part).caveats, *written.notes])
