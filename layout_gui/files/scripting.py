"""Checks the arguments of the public API, and turns them into records and settings."""

import contextlib
import numbers
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from layout_gui.analysis.result import Layout
from layout_gui.design import edits
from layout_gui.design.elements import KINDS, Element
from layout_gui.design.elements.pattern_feed import READING_KEYS, PatternFeed
from layout_gui.design.keys import DesignError, Key, Record, keys_of, shown, suggestion
from layout_gui.design.model import DESIGN, Design, TitleBlock
from layout_gui.design.requirements import Requirements
from layout_gui.drawing.sheets import page, sheet
from layout_gui.files.design_file import links, reading
from layout_gui.files.design_file.syntax import plain_word
from layout_gui.files.exports.options import PITCH, SURFACE, TABLES, ExportOptions
from layout_gui.solve.fit import aims, freedoms
from layout_gui.solve.kinematics import constraints

_DEEPEST = 12  # levels of nested tables and lists; a design's go seven deep
_SMALLEST_SCALE = 1e-6  # of a sheet


def plain(value: Any, depth: int = 0) -> Any:
    """A value in the types that a TOML file gives, without numpy's types, tuples or paths."""
    if depth > _DEEPEST:
        raise DesignError("is nested too deeply")
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {str(name): plain(item, depth + 1) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item, depth + 1) for item in value]
    return float(value) if isinstance(value, numbers.Real) and not isinstance(value, int) else value


def checked(design: object) -> Design:
    """The argument itself, if it is a `Design`. Raises `DesignError` otherwise."""
    if not isinstance(design, Design):
        raise DesignError(f"design must be a Design, such as layout_gui.load gives, not {shown(design)}")
    return design


def value_of(name: str, spec: Key, given: Any) -> Any:
    """The checked value of the argument `name`, which `spec` declares.

    Text is read as the editor's fields read it, so text with two readings is refused.
    """
    try:
        value = reading.read_value(spec, plain(given), in_file=False)
    except DesignError as error:
        raise DesignError(f"{name} {error}") from None
    if fault := spec.fault(value):
        raise DesignError(f"{name} {fault}")
    return value


def from_dict(data: object) -> Design:
    """The design that plain tables describe. Without a `format`, they are read in the newest one."""
    if not isinstance(data, Mapping):
        raise DesignError(f"a design's tables must be a dict, not {shown(data)}")
    try:
        tables = plain(data)
    except DesignError as error:
        raise DesignError(f"the dict {error}") from None
    has_format = "format" in map(plain_word, tables)
    design = reading.read_tables(tables if has_format else {"format": reading.FORMAT} | tables)
    return links.from_working_folder(design)


def edit(before: Design, part: object, given: Mapping[str, Any]) -> Design:
    """A new design with the given keys of one part set. See `layout_gui.edit`."""
    if part == TitleBlock.table and not before.title_block and part not in before.records:
        before = replace(before, title_block=TitleBlock())
    handle = _part(before, part).handle
    given = dict(given)  # a copy, since keys are taken out as they are used
    design = before
    if plain_word(str(given.get("kind"))) == PatternFeed.kind and "file" in given:
        design = _with_pattern(design, handle, given)
    elif "kind" in given and isinstance(before.find(handle), Element):
        design = _with_kind(design, handle, given.pop("kind"))
    record = _part(design, handle)
    try:
        values = _values(record, given)
    except DesignError as error:
        raise record.refusal(str(error)) from None
    # Renamed last, since an anchored part is known by its name.
    name = values.pop("name", None)
    design = _with_keys(design, handle, values)
    if "file" in values:
        design = links.from_working_folder(design)
    typed = [(handle, key) for key in values]
    design = constraints.with_anchors_restored(before, design, typed)
    return design if name is None else edits.set_key(design, handle, "name", name)


def _part(design: Design, part: object) -> Record:
    """The record with this name, or that of a single table such as "telescope"."""
    if not isinstance(part, str):
        raise DesignError(f"a part is given by its name, not by {shown(part)}")
    record = design.find(part) or design.find(f"[{part}]")
    if record is None:
        known = [handle.strip("[]") for handle in (*design.records, DESIGN)]
        raise DesignError(f"there is no part '{part}'; {suggestion(part, known)}")
    return record


def _with_kind(design: Design, name: str, kind: object) -> Design:
    word = plain_word(str(kind))
    element = design.element(name)
    if word not in KINDS:
        raise element.refusal(f"unknown kind {shown(kind)}; {suggestion(word, KINDS)}")
    if word == element.kind:
        return design
    path = Layout(design).path(design.path_of(name))
    beam_radius = float(path.beams.w[path.route.index(name)].max())
    return edits.change_kind(design, name, KINDS[word], beam_radius)


def _with_pattern(design: Design, name: str, given: dict[str, Any]) -> Design:
    """The design with a feed turned into a pattern feed.

    The kind, and the keys that say how its file is read, are removed from `given`.
    """
    specs = keys_of(PatternFeed)
    record = _part(design, name)
    del given["kind"]
    if not isinstance(record, Element):
        raise record.refusal("only a feed can become a pattern")
    keys = {key: value_of(key, specs[key], given.pop(key)) for key in READING_KEYS if key in given}
    return edits.with_pattern(design, name, **keys)


def _values(record: Record, given: Mapping[str, Any]) -> dict[str, Any]:
    """The checked values of a record's keys, by key. None stands for a key's default."""
    specs = edits.editable_keys(type(record))
    values = {}
    for name, value in given.items():
        if name not in specs:
            raise DesignError(f"unknown key '{name}'; {suggestion(name, specs)}")
        if value is None and specs[name].required:
            raise DesignError(f"{name} needs a value")
        values[name] = specs[name].default if value is None else value_of(name, specs[name], value)
    return values


def _with_keys(design: Design, handle: str, values: Mapping[str, Any]) -> Design:
    """The design with each key set as in the inspector, in whatever order works.

    Keys that are valid only together are set at once.
    """
    specs = keys_of(type(_part(design, handle)))
    waiting = list(values)
    limits = keys_of(Requirements)  # they have a table of their own, and never need each other
    for _ in values:
        for name in list(waiting):
            with contextlib.suppress(DesignError):
                design = edits.set_key(design, handle, name, values[name])
                waiting.remove(name)
    together = {specs[name].attribute: value for name, value in values.items() if name not in limits}
    return edits.update(design, {handle: together}) if together else design


def fit_key(design: Design, text: object) -> freedoms.ElementKey:
    """The part and the key that "M3.bend" names. For "M3" the key is empty, and stands for all."""
    if not isinstance(text, str):
        raise DesignError(f"a lock or a bound is named as in 'M3.bend', not {shown(text)}")
    name, _, key = text.rpartition(".")
    return (text, "") if text in design.records or not name else (name, key.lower())


def fit_settings(
    design: Design, *, seed: Any, aim: Any, margin: Any, lock: Any, bound: Any, fixed_feed: Any
) -> freedoms.Settings:
    """The search's settings, from the unchecked arguments of `layout_gui.fit`."""
    if type(plain(seed)) is not int or seed < 0:
        raise DesignError(f"seed must be a whole number from 0 up, not {shown(seed)}")
    if not isinstance(lock, Iterable):
        raise DesignError(f"lock must be a list such as ['M3.bend'], not {shown(lock)}")
    if not isinstance(bound, Mapping):
        raise DesignError(f"bound must be a dict such as {{'M4.distance': (60, 120)}}, not {shown(bound)}")
    bounds = {}
    for text, ends in plain(bound).items():
        if not isinstance(ends, list) or len(ends) != 2:
            raise DesignError(f"the bound of {text} must be a pair of numbers, not {shown(ends)}")
        key = fit_key(design, text)
        spec = Key("number", "", "mm" if key[1] == "distance" else "°")
        low, high = (value_of(f"the bound of {text}", spec, each) for each in ends)
        bounds[key] = low, high
    return freedoms.Settings(
        locks=frozenset(fit_key(design, each) for each in ([lock] if isinstance(lock, str) else lock)),
        bounds=bounds,
        margin=value_of("margin", freedoms.MARGIN, margin),
        seed=int(seed),
        fixed_feed=flag("fixed_feed", fixed_feed),
        aim=aims.named(aim),
    )


def flag(name: str, given: Any) -> bool:
    """The checked value of an argument that is true or false."""
    return value_of(name, Key("flag", ""), given)


def progress_of(given: Any) -> Callable[[float], None]:
    """The given progress callback, or for None one that does nothing."""
    if not (given is None or callable(given)):
        raise DesignError(f"progress must be a function of the share that is done, not {given!r}")
    return given or (lambda share: None)


def frequency_of(given: Any) -> float | None:
    """The checked frequency in GHz, or None if none is given."""
    return None if given is None else value_of("frequency", keys_of(Design)["design_frequency"], given)


def export_options(
    layout: Layout,
    *,
    paper: Any,
    scale: Any,
    frequency: Any,
    path: Any,
    table: Any,
    warm: Any,
    part: Any,
    pitch: Any,
) -> ExportOptions:
    """An export's options, from the unchecked arguments of `layout_gui.export`."""

    def choice(name: str, given: Any, choices: Iterable[str]) -> str:
        return value_of(name, Key("choice", "", choices=tuple(choices)), given)

    if not (scale is None or isinstance(scale, str)):
        scale = page.scale_text(value_of("scale", Key("number", "", low=_SMALLEST_SCALE), scale))
    return ExportOptions(
        paper=None if paper is None else choice("paper", paper, page.PAPERS),
        scale=sheet.parse_scale(scale) if scale else None,
        frequency=frequency_of(frequency),
        path=layout.path(value_of("path", Key("name", ""), path)).name,
        table=choice("table", table, (*TABLES, SURFACE)),
        warm=flag("warm", warm),
        part=None if part is None else value_of("part", Key("name", ""), part),
        pitch=value_of("pitch", PITCH, pitch),
    )
