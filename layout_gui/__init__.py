"""Optics of millimetre and submillimetre receivers. The names in `__all__` are the public API."""

import os as _os
from collections.abc import Callable as _Callable
from collections.abc import Iterable as _Iterable
from collections.abc import Mapping as _Mapping
from collections.abc import Sequence as _Sequence
from typing import TYPE_CHECKING as _TYPE_CHECKING
from typing import Any as _Any

from layout_gui.analysis.finding import Finding
from layout_gui.analysis.result import Analysis
from layout_gui.beams.tracing import Trace
from layout_gui.cad import library as _library
from layout_gui.design.keys import DesignError
from layout_gui.design.model import Design

if _TYPE_CHECKING:
    from layout_gui.diffraction.result import PhysicalOptics as _PhysicalOptics
    from layout_gui.verdict.judging import Verdict as _Verdict

__all__ = [
    "Analysis",
    "Design",
    "DesignError",
    "Finding",
    "Trace",
    "analyse",
    "edit",
    "export",
    "fit",
    "from_dict",
    "load",
    "match",
    "physical_optics",
    "save",
    "trace",
    "verify",
]
__version__ = "2.0.0"


def _with_fresh_models(design: Design) -> Design:
    """The same design, once any CAD model whose file has changed is marked to be read again."""
    if files := _library.files_of(design):
        _library.refresh(files)
    return design


def load(source: str | _os.PathLike[str]) -> Design:
    """Read a design file, or a preset by its name. Raises `DesignError`, which names the cause."""
    from layout_gui.files.presets import read_file_or_preset

    return _with_fresh_models(read_file_or_preset(source))


def save(design: Design, path: str | _os.PathLike[str]) -> None:
    """Write a design file. On an `OSError`, a file that was there stays whole."""
    from layout_gui.files.design_file.writing import write_file

    write_file(design, path)


def analyse(design: Design) -> Analysis:
    """Trace and check a design. The result has `findings`, and `to_dict()` for the whole report."""
    return Analysis(_with_fresh_models(design))


def trace(design: Design, frequencies: _Sequence[float], path: str = "signal") -> Trace:
    """The beam and the coupling of one path alone, as arrays over any frequencies in GHz."""
    return Trace(design, frequencies, path)


def from_dict(data: _Mapping[str, _Any]) -> Design:
    """A design from the tables of its file as plain data, such as `Design.to_dict` gives."""
    from layout_gui.files import scripting

    return scripting.from_dict(data)


def edit(design: Design, part: str, /, **keys: _Any) -> Design:
    """A new design, with some keys of one part set as in the inspector. None unsets a key.

    `part` is a name, or "telescope", "entry", "cartridge", "requirements" or "design". Anchored parts
    stay where they are.
    """
    from layout_gui.files import scripting

    return scripting.edit(_with_fresh_models(scripting.checked(design)), part, keys)


def match(design: Design, *, fixed_feed: bool = False) -> Design:
    """The design matched; or, where the parts that have to stay allow no match, with its best coupling."""
    from layout_gui.files import scripting
    from layout_gui.solve.match import all_paths

    return all_paths.match(
        _with_fresh_models(scripting.checked(design)), fixed_feed=scripting.flag("fixed_feed", fixed_feed)
    )


def fit(
    design: Design,
    seed: int = 0,
    *,
    aim: str = "cross-polar",
    margin: float | str = 0.5,
    lock: _Iterable[str] = (),
    bound: _Mapping[str, tuple[float | str, float | str]] | None = None,
    fixed_feed: bool = False,
) -> Design:
    """The best matched layout that the search finds, for the least "cross-polar", "loss" or "size".

    `lock` is as in ["M3.bend", "horn.position"], and `bound` as in {"M4.distance": (60, 120)}.
    """
    from layout_gui.files import scripting
    from layout_gui.solve.fit.search import fit as search

    settings = scripting.fit_settings(
        _with_fresh_models(scripting.checked(design)),
        seed=seed,
        aim=aim,
        margin=margin,
        lock=lock,
        bound={} if bound is None else bound,
        fixed_feed=fixed_feed,
    )
    return search(design, settings)[0].design


def physical_optics(
    design: Design,
    frequency: float | str | None = None,
    path: str = "signal",
    holes: bool = True,
    *,
    progress: _Callable[[float], None] | None = None,
) -> "_PhysicalOptics":
    """The true field along one path, by default at the design frequency. The result has `to_dict()`.

    `progress` gets the share that is done. Raises `DesignError` rather than give an unconverged figure.
    """
    from layout_gui.diffraction import result
    from layout_gui.files import scripting

    report = scripting.progress_of(progress)
    analysis = Analysis(_with_fresh_models(scripting.checked(design)))
    return result.evaluate(
        analysis,
        analysis.path(str(path)),
        scripting.frequency_of(frequency) or design.shaping_frequency,
        scripting.flag("holes", holes),
        report,
    )


def verify(design: Design, *, progress: _Callable[[float], None] | None = None) -> "_Verdict":
    """Check every requirement on every path across the band. The result has `met` and `to_dict()`.

    It runs physical optics at several frequencies. `progress` gets the share that is done.
    """
    from layout_gui.files import scripting
    from layout_gui.verdict import judging

    report = scripting.progress_of(progress)
    return judging.verify(Analysis(_with_fresh_models(scripting.checked(design))), report)


def export(
    design: Design,
    file: str | _os.PathLike[str],
    /,
    *,
    paper: str | None = None,
    scale: str | float | None = None,
    frequency: float | str | None = None,
    path: str = "signal",
    table: str = "results",
    configuration: str | None = None,
    warm: bool = False,
    part: str | None = None,
    pitch: float | str = 0.5,
) -> list[str]:
    """Write the format that the file's suffix names, and return what a user should know about that file.

    `warm` gives dimensions at 20 °C. `part` gives one part's drawing, its solid, or its points at `pitch`.
    """
    from layout_gui.design.configurations import switch
    from layout_gui.files import exports, scripting

    design = _with_fresh_models(scripting.checked(design))
    if not isinstance(file, str | _os.PathLike):
        raise DesignError(f"the file to write must be a path, not {file!r}")
    analysis = Analysis(design if configuration is None else switch(design, str(configuration)))
    options = scripting.export_options(
        analysis,
        paper=paper,
        scale=scale,
        frequency=frequency,
        path=path,
        table=table,
        warm=warm,
        part=part,
        pitch=pitch,
    )
    return exports.export(analysis, file, options)
