"""All that a workshop needs, in one folder or one zip. An earlier pack stays whole until the new one is."""

import os
import re
import shutil
import tempfile
import unicodedata
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from layout_gui.analysis.checks import model_notes
from layout_gui.analysis.result import Analysis
from layout_gui.design import configurations
from layout_gui.design.keys import DesignError, keys_of
from layout_gui.design.model import TitleBlock
from layout_gui.diffraction.result import Studies
from layout_gui.files import exports
from layout_gui.files.atomic import replacing
from layout_gui.files.exports import Runner, spreadsheet
from layout_gui.files.exports.options import SURFACE, ExportOptions, Progress, Written
from layout_gui.reports import warm_or_cold
from layout_gui.reports.explanations import Explainer
from layout_gui.reports.formats import counted
from layout_gui.reports.tables import Cell, Column, Table
from layout_gui.reports.tiles import NEUTRAL
from layout_gui.verdict.judging import Verdict
from layout_gui.workshop import warm_layout, workpieces

CONTENTS = "contents.txt"
_MARK = "Files of this pack, by layout-gui:"  # the line of CONTENTS above its list of files
_LONGEST_NAME = 40  # characters
_DRAWING = 0.3  # the share of the progress that the drawings take
_LITTER = (".DS_Store", "Thumbs.db", "desktop.ini")  # what file managers leave in a folder


def file_name(name: str) -> str:
    """A part's name in a form that is safe within a file's name, even on Windows.

    The file's name starts with a number, and so is never that of a Windows device.
    """
    name = unicodedata.normalize("NFC", name).replace("'", "p").replace("′", "p")
    return re.sub(r"[\W_]+", "-", name).strip("-")[:_LONGEST_NAME].strip("-") or "part"


def cautions(analysis: Analysis, studies: Studies | None = None) -> list[str]:
    """Sentences on what should be settled before anything is made."""
    warnings = []
    if errors := analysis.error_count:
        warnings.append(f"The design has {counted(errors, 'open error')}.")
    statements = Explainer(analysis, searches=False).statements(Verdict(analysis, studies))
    warnings += [f"{statement.text}." for statement in statements if statement.status != NEUTRAL]
    pieces = (workpieces.named(analysis, name) for name in workpieces.names(analysis))
    shells = [
        piece.name
        for piece in pieces
        if isinstance(piece, workpieces.MirrorPiece)
        and piece.conic
        and not (piece.body.blank.flat_back or piece.element.made)
    ]
    if shells:
        warnings.append(f"These mirrors are shells, with no flat back to clamp: {', '.join(shells)}.")
    return warnings + [f"{note.message}." for note in model_notes.gather(analysis.cold.scene)]


def export(
    analysis: Analysis, path: str | os.PathLike[str], options: ExportOptions, run: Runner | None = None
) -> list[str]:
    """Write a zip if the name ends so, and else a folder. `run` and the result are as in `exports.export`."""
    is_zip = Path(path).suffix.lower() == ".zip"
    with (_zipping if is_zip else _replacing_folder)(path) as folder:
        job = partial(_draft, analysis, folder, options)
        return list((run(job) if run else job(options.progress)).notes)


@contextmanager
def _zipping(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch folder, whose files become the zip at `path` if the block succeeds."""
    with replacing(path) as scratch, tempfile.TemporaryDirectory(prefix="layout-gui-") as name:
        yield Path(name)
        with zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as archive:
            for file in _files_in(Path(name)):
                archive.write(Path(name, file), file)


def _files_in(folder: Path) -> list[str]:
    return sorted(each.relative_to(folder).as_posix() for each in folder.rglob("*") if not each.is_dir())


def _refuse_strangers(folder: Path, shown: object) -> None:
    """Refuse to replace a folder unless it is empty, or holds an earlier pack and nothing else."""
    if not folder.is_dir():
        raise DesignError(f"{shown}: it is a file; name a folder, or end the name in .zip")
    try:
        lines = (folder / CONTENTS).read_text(encoding="utf-8-sig").splitlines()
        own = lines[lines.index(_MARK) + 1 :]
    except (OSError, ValueError):
        own = []
    for file in _files_in(folder):
        if file not in own and Path(file).name not in _LITTER:
            raise DesignError(f"{shown}: it holds {file}, which is no part of a pack; name a new folder")


@contextmanager
def _replacing_folder(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch folder, which takes the place of `path` if the block succeeds."""
    target = Path(os.path.realpath(path))
    if target.exists():
        _refuse_strangers(target, path)
    new, old = (target.with_name(f".{os.urandom(6).hex()}.{ending}") for ending in ("new", "old"))
    try:
        new.mkdir()
        yield new
        if target.exists():
            _refuse_strangers(target, path)
            shutil.copymode(target, new)
            target.rename(old)
        try:
            new.rename(target)
        except BaseException:
            if old.exists():
                old.rename(target)
            raise
        shutil.rmtree(old, ignore_errors=True)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from None
    finally:
        shutil.rmtree(new, ignore_errors=True)


def _draft(analysis: Analysis, folder: Path, options: ExportOptions, progress: Progress) -> Written:
    """Write every file of the pack into an empty folder."""
    subject = options.subject(analysis)
    names = workpieces.names(analysis)
    state = warm_or_cold.of(subject)
    state_word = state.word.lower()
    why_no_step = exports.why_no_step()
    stems = {
        name: f"parts/{number:02}-{file_name(name)}-{state_word}" for number, name in enumerate(names, 1)
    }
    options = options._replace(progress=progress).with_figures(subject)
    sheets = _drawings(subject, folder / f"drawings-{state_word}.pdf", options, progress)
    notes = [
        *cautions(analysis, options.studies),
        *state.caveats,
        *(["The pack has no STEP files."] if why_no_step else []),
    ]
    jobs = {f"assembly-{state_word}{suffix}": options for suffix in (".dxf", ".step")}
    jobs[f"prescription-{state_word}.csv"] = options._replace(table="prescription")
    for name, stem in stems.items():
        if workpieces.named(analysis, name).is_designed:
            jobs |= {
                stem + suffix: options._replace(part=name, table=SURFACE) for suffix in (".step", ".csv")
            }
        else:
            notes.append(f"{name} has only a drawing of its blank, since its faces are not designed here.")
    jobs = {
        file: job_options
        for file, job_options in jobs.items()
        if not (why_no_step and file.endswith(".step"))
    }
    (folder / "parts").mkdir()
    for number, (file, file_options) in enumerate(jobs.items()):

        def report(share: float, number: int = number) -> None:
            progress(_DRAWING + (1 - _DRAWING) * (number + share) / len(jobs))

        notes += exports.draft(analysis, Path(file).suffix, folder / file, file_options, report).notes
    written_stems = {name: stem for name, stem in stems.items() if f"{stem}.csv" in jobs}
    listed = spreadsheet.as_text(_list_of_parts(subject, sheets, written_stems))
    (folder / f"parts-{state_word}.csv").write_text(listed, encoding="utf-8-sig", newline="")
    notes = list(dict.fromkeys(notes))
    _write_contents(analysis, folder, [f"{state.heading}. {state.detail}", *notes])
    progress(1.0)
    return Written([*notes, why_no_step] if why_no_step else notes, {})


def _write_contents(analysis: Analysis, folder: Path, remarks: list[str]) -> None:
    """Write CONTENTS: the title block, some remarks, and the list of files by which a pack is known."""
    block = analysis.design.title_block
    issue = [
        f"{key.capitalize()}: {text}" for key in keys_of(TitleBlock) if (text := getattr(block, key, None))
    ]
    heading = [configurations.title(analysis.design), *issue]
    lines = [*heading, "", *remarks, "", _MARK, CONTENTS, *_files_in(folder), ""]
    (folder / CONTENTS).write_text("\n".join(lines), encoding="utf-8-sig")


def _drawings(subject: Analysis, file: Path, options: ExportOptions, progress: Progress) -> dict[str, int]:
    """Write all the sheets as one PDF, and return the number of each part's sheet."""
    from layout_gui.files.exports import painted

    pages = options.all_sheets(subject)
    file.write_bytes(painted.as_pdf(pages, lambda share: progress(_DRAWING * share)))
    return {page.caption.part: number for number, page in enumerate(pages, 1) if page.caption.part}


def _list_of_parts(subject: Analysis, sheets: dict[str, int], stems: dict[str, str]) -> Table:
    growths = warm_layout.growths(subject.cold)
    rows: list[list[Cell]] = []
    for name, visit in subject.visits.items():
        element, growth = visit.element, growths[name]
        if element.made:
            task = "exists"
        elif name in sheets:
            task = "make"
        else:
            task = "no drawing"
        rows.append([name, element.title, task, str(sheets.get(name, "")), stems.get(name, "")])
        rows[-1] += [
            warm_or_cold.material(growth),
            growth.kelvin,
            growth.own,
            warm_or_cold.of(subject, name).heading,
        ]
    titles = ("Part", "Kind", "To do", "Sheet", "Files", "Material")
    return Table(
        [*map(Column, titles), Column("Operates at", "K"), Column("Warm over cold"), Column("Dimensions")],
        rows,
    )
