"""The commands and their flags."""

import argparse
import json
import sys
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import layout_gui
from layout_gui.analysis.figures import tolerances
from layout_gui.analysis.result import Layout
from layout_gui.analysis.strict_json import strict
from layout_gui.cli import import_command, physical_command, scan_command
from layout_gui.design import configurations
from layout_gui.design.keys import DesignError, keys_of
from layout_gui.design.model import MAIN_PATH, Design
from layout_gui.design.parsing.quantities import parse_number
from layout_gui.drawing.sheets.page import PAPERS
from layout_gui.errors import NoSolution
from layout_gui.files import exports, presets, scripting
from layout_gui.files.exports import pack
from layout_gui.files.exports.options import PITCH, SURFACE, TABLES, ExportOptions
from layout_gui.reports import changes, printout
from layout_gui.runtime.console import FAILED
from layout_gui.solve.fit import aims, freedoms, search
from layout_gui.solve.match import all_paths
from layout_gui.workshop.workpieces import USUAL_PITCH

_INPUT = ("design", "configuration")  # what `_load` reads


def parsed(arguments: Sequence[str]) -> argparse.Namespace | None:
    """The parsed arguments, whose `run` carries out the command.

    The result is None for a lone design, which the editor opens.
    """
    parser, commands = _parser()
    if len(arguments) == 1 and arguments[0] not in commands and not arguments[0].startswith("-"):
        return None
    return parser.parse_args(arguments)


def _parser() -> tuple[argparse.ArgumentParser, list[str]]:
    """The parser, and the names of its commands."""
    parser = argparse.ArgumentParser(
        prog="layout-gui",
        usage="%(prog)s [DESIGN]\n       %(prog)s COMMAND ...",
        description="Optics of millimetre and submillimetre receivers. With no command, it opens the editor. "
        "DESIGN is a file or a preset's name.",
    )
    parser.add_argument("--version", action="version", version=layout_gui.__version__)
    group = parser.add_subparsers(title="commands", metavar="COMMAND", required=True, prog="layout-gui")

    def command(name: str, run: Any, help: str, *flags: str) -> argparse.ArgumentParser:
        subparser = group.add_parser(name, help=help, description=help, allow_abbrev=False)
        subparser.set_defaults(run=run)
        for flag in flags:
            names, details = _SHARED_FLAGS[flag]
            subparser.add_argument(*names, **details)
        return subparser

    command("presets", _presets, "list the presets")
    command("report", _report, "print the analysis", *_INPUT, "json")
    command("check", _check, "print the findings; exit 1 if any is an error", *_INPUT)
    summary = "check every requirement across the band; exit 1 if one is missed or a finding is an error"
    command("verify", _verify, summary, *_INPUT, "json")
    suffixes = ", ".join(exports.FORMATS)
    subparser = command(
        "export", _export, f"write one of {suffixes}", *_INPUT, "output", "path", "frequency", "pitch"
    )
    _add_export_arguments(subparser)
    _add_pack_arguments(
        command(
            "pack", _pack, "write all that a workshop needs, as a folder or a zip", *_INPUT, "output", "pitch"
        )
    )
    import_command.add_arguments(
        command("import", _import, "add a DXF, STEP or STL file as a keep-out", *_INPUT, "output")
    )
    command("match", _match, "restore the frequency-independent match", *_INPUT, "output", "fixed feed")
    _add_fit_arguments(
        command("fit", _fit, "find a better layout that fits", *_INPUT, "output", "seed", "fixed feed")
    )
    command(
        "tolerances", _tolerances, "print the alignment budget", *_INPUT, "json", "path", "frequency", "seed"
    )
    summary = "follow the true field along a path, by default at the design frequency"
    physical_command.add_arguments(
        command("physical-optics", _physical_optics, summary, *_INPUT, "json", "path", "frequency")
    )
    summary = "fit a measured or simulated beam, and compare it with a design"
    scan_command.add_arguments(command("scan", _scan, summary, "json", "frequency", "configuration", "path"))
    return parser, list(group.choices)


def _add_export_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--paper", type=str.capitalize, choices=PAPERS, help="of a sheet")
    add("--scale", help="of a sheet, such as 1:2; by default the largest that fits")
    add("--table", type=str.lower, choices=(*TABLES, SURFACE), default=TABLES[0], help="of a CSV file")
    add("--warm", action="store_true", help="dimensions at 20 °C, and not as it operates")
    add("--part", metavar="NAME", help="one mirror, lens or horn: its drawing, solid or points")


def _add_pack_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--paper", type=str.capitalize, choices=PAPERS, help="of its sheets")
    states = parser.add_mutually_exclusive_group()
    states.add_argument("--warm", action="store_true", default=True, help="dimensions at 20 °C; the default")
    states.add_argument("--cold", action="store_false", dest="warm", help="dimensions as it operates")


def _add_fit_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--aim",
        type=str.lower,
        choices=aims.AIMS,
        default=aims.CROSS_POLAR.name,
        help="what to make least; by default %(default)s",
    )
    add("--margin", default=str(freedoms.SAFETY_MARGIN), help="the least gap; by default %(default)s mm")
    add(
        "--lock",
        action="append",
        default=[],
        metavar="PART[.KEY]",
        help="keep M3.bend, horn.position, or all of M3",
    )
    add(
        "--bound", action="append", default=[], metavar="PART.KEY=LOW:HIGH", help="such as M4.distance=60:120"
    )


def _seed(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"must be a whole number from 0 up, not '{text}'")
    return int(text)


# The arguments of `add_argument` for each flag that several commands take.
_SHARED_FLAGS: dict[str, tuple[list[str], dict[str, Any]]] = {
    "design": (["design"], {"metavar": "DESIGN", "help": "a file, or a preset's name"}),
    "configuration": (
        ["--configuration"],
        {"metavar": "NAME", "help": "by default the one that the file opens on"},
    ),
    "output": (["-o", "--output"], {"metavar": "FILE", "required": True, "help": "the file to write"}),
    "json": (["--json"], {"action": "store_true", "help": "as strict JSON, at full precision"}),
    "path": (["--path"], {"default": MAIN_PATH, "help": "by default the main one"}),
    "frequency": (["--frequency"], {"help": "in GHz, or with a unit"}),
    "pitch": (
        ["--pitch"],
        {"default": str(USUAL_PITCH), "help": "of a surface's points; by default %(default)s mm"},
    ),
    "seed": (
        ["--seed"],
        {"type": _seed, "default": 0, "metavar": "N", "help": "the same seed repeats a result"},
    ),
    "fixed feed": (
        ["--fixed-feed"],
        {"action": "store_true", "help": "move the telescope's focus, not the feed"},
    ),
}


def _print(lines: Iterable[str]) -> None:
    print("\n".join(lines))


def _print_json(data: dict[str, Any]) -> None:
    print(json.dumps(data, indent=2, allow_nan=False))


def _number(flag: str, text: str, unit: str) -> float:
    try:
        return parse_number(text, unit)
    except DesignError as error:
        raise DesignError(f"{flag}: {error}") from None


def _frequency(given: argparse.Namespace) -> float | None:
    """The value of --frequency in GHz, or None if it is not given."""
    if given.frequency is None:
        return None
    frequency = _number("--frequency", given.frequency, "GHz")
    if fault := keys_of(Design)["frequencies"].fault((frequency,)):
        raise DesignError(f"--frequency {fault}")
    return frequency


def _load(given: argparse.Namespace) -> Design:
    """The design that the arguments name, in their configuration. Ambiguous values get a warning."""
    design = layout_gui.load(given.design)
    try:
        if given.configuration is not None:
            design = configurations.switch(design, given.configuration)
    except DesignError as error:
        raise DesignError(f"{given.design}: {error}") from None
    for doubt in design.doubts:
        print(f"warning: {given.design}: {doubt.message}", file=sys.stderr)
    return design


def _presets(_: argparse.Namespace) -> None:
    _print(f"{name:<24}{presets.read_preset(name).name}" for name in presets.names())


def _report(given: argparse.Namespace) -> None:
    analysis = layout_gui.analyse(_load(given))
    if given.json:
        _print_json(analysis.to_dict())
    else:
        _print(printout.report(analysis))


def _check(given: argparse.Namespace) -> int:
    analysis = layout_gui.analyse(_load(given))
    _print(printout.findings(analysis))
    return FAILED if analysis.error_count else 0


def _verify(given: argparse.Namespace) -> int:
    design = _load(given)
    with physical_command.bar("Physical optics") as progress:
        verdict = layout_gui.verify(design, progress=progress)
    if given.json:
        _print_json(verdict.to_dict())
    else:
        _print(printout.verdict(verdict))
    return 0 if verdict.met else FAILED


def _export(given: argparse.Namespace) -> None:
    options = {
        name: getattr(given, name) for name in ("paper", "scale", "path", "table", "warm", "part", "pitch")
    }
    for note in layout_gui.export(_load(given), given.output, frequency=_frequency(given), **options):
        print(f"note: {note}", file=sys.stderr)


def _pack(given: argparse.Namespace) -> None:
    options = ExportOptions(
        given.paper, warm=given.warm, pitch=scripting.value_of("--pitch", PITCH, given.pitch)
    )
    for note in pack.export(layout_gui.analyse(_load(given)), given.output, options):
        print(f"note: {note}", file=sys.stderr)


def _import(given: argparse.Namespace) -> None:
    design, lines = import_command.run(_load(given), given)
    layout_gui.save(design, given.output)
    _print(lines)


def _match(given: argparse.Namespace) -> None:
    before = _load(given)
    try:
        after = all_paths.match(before, fixed_feed=given.fixed_feed)
    except NoSolution as error:
        raise NoSolution(f"{given.design}: there is no match: {error}") from None
    _save(before, after, given.output)
    if remark := changes.of_inexact_match(Layout(after)):
        print(remark)


def _fit(given: argparse.Namespace) -> None:
    before = _load(given)
    key_of = partial(scripting.fit_key, before)
    aim = aims.named(given.aim)
    bounds = {}
    for text in given.bound:
        name, _, span = text.rpartition("=")
        if not name or span.count(":") != 1:
            raise DesignError(f"--bound '{text}' must read like M4.distance=60:120")
        unit = "mm" if key_of(name)[1] == "distance" else "°"
        low, high = (_number(f"--bound {name}", end, unit) for end in span.split(":"))
        bounds[key_of(name)] = low, high
    margin = _number("--margin", given.margin, "mm")
    settings = search.Settings(
        frozenset(map(key_of, given.lock)), bounds, margin, given.seed, given.fixed_feed, aim=aim
    )
    best = search.fit(before, settings)[0]
    _save(before, best.design, given.output)
    if remark := changes.of_inexact_match(Layout(best.design)):
        print(remark)
    old_figure = aim.measure(layout_gui.analyse(before))
    print(f"{aim.title}, {aim.meaning}: {aim.text(old_figure)} -> {aim.text(best.figure)}")
    print(f"By {physical_command.summary(best.design)}")


def _save(before: Design, after: Design, path: str) -> None:
    """Write a solver's result, and say what it changed."""
    layout_gui.save(after, path)
    for change in changes.of_values(before, after):
        print(f"{change.part} {change.key}: {change.old} -> {change.new}".replace("−", "-"))
    _print(printout.findings(layout_gui.analyse(after)))


def _tolerances(given: argparse.Namespace) -> None:
    budget = tolerances.evaluate(_load(given), given.path, _frequency(given), given.seed)
    if given.json:
        _print_json(budget.to_dict())
    else:
        _print(printout.tolerances(budget))


def _physical_optics(given: argparse.Namespace) -> None:
    design = _load(given)
    path, result = physical_command.run(design, _frequency(given), given)
    if given.json:
        _print_json(result.to_dict())
    else:
        _print(printout.physical_optics(design, result))
    # After the figures, which still stand if the field cannot be written.
    for note in physical_command.write_field(path, result, given):
        print(f"note: {note}", file=sys.stderr)


def _scan(given: argparse.Namespace) -> None:
    design = None if given.design is None else _load(given)
    with physical_command.bar("Physical optics") as progress:
        figures, compared = scan_command.run(design, _frequency(given), given, progress)
    if given.json:
        _print_json(strict(figures.to_dict() | {"design": compared and compared.to_dict()}))
    else:
        _print(printout.scan(figures, compared))
