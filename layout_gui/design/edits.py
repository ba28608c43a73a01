"""Edits, each a function from one design to the next. One that is refused raises `DesignError`."""

import itertools
import operator
import os
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from layout_gui.design.barriers import Barrier, Glazed, Plate
from layout_gui.design.elements import Element, Feed, Horn
from layout_gui.design.elements.pattern_feed import READING_KEYS, PatternFeed
from layout_gui.design.keys import DesignError, Key, Linked, Record, keys_of
from layout_gui.design.mechanics import CadModel, Keepout, ModelPart
from layout_gui.design.model import DESIGN, MAIN_PATH, TITLE_BLOCK, Branch, Design, TitleBlock
from layout_gui.design.requirements import Requirements
from layout_gui.design.substances import Transparent
from layout_gui.geometry.vectors import Vector, dot, scale
from layout_gui.optics.dielectrics import MATERIALS

R = TypeVar("R", bound=Record)
_NEW_WINDOW_THICKNESS = 1.0  # mm


def substitute(design: Design, changes: Mapping[str, Record | None], **keys: Any) -> Design:
    """Put new records in the places of those with these handles; None removes one."""
    return _substituted(design, changes, keys)


def _substituted(record: R, changes: Mapping[str, Record | None], keys: dict[str, Any]) -> R:
    """A record with `keys` set and its descendants replaced; the same record if nothing changes."""
    for attribute in record.children.values():
        old = keys.get(attribute, getattr(record, attribute))
        if isinstance(old, tuple):
            if not old:
                continue
            new = []
            for child in old:
                if successor := changes.get(child.handle, child):
                    new.append(_substituted(successor, changes, {}) if successor.children else successor)
            if len(new) != len(old) or any(map(operator.is_not, new, old)):
                keys[attribute] = tuple(new)
        elif old is not None and old.handle in changes and isinstance(record, Design):
            keys[attribute] = changes[old.handle]
    return record.changed(keys) if keys else record


def update(design: Design, changes: Mapping[str, Mapping[str, Any]]) -> Design:
    """Set attributes of several records at once, given by their handles."""
    records = {
        handle: design.records[handle].changed(keys)
        for handle, keys in changes.items()
        if handle != DESIGN and not _has_already(design.records[handle], keys)
    }
    return substitute(design, records, **changes.get(DESIGN, {}))


def _has_already(record: Record, keys: Mapping[str, Any]) -> bool:
    """Whether a record has these values already.

    Solvers often set what is there, and a design that stays keeps its traced rays.
    """
    for key, value in keys.items():
        old = getattr(record, key, record)  # the record itself stands for a missing attribute
        is_same = value is old or (type(value) is type(old) is float and value == old)
        if not is_same:
            return False
    return True


def editable_keys(kind: type[Record]) -> dict[str, Key]:
    """The keys that `set_key` takes for a kind of record. A branch also takes those of its requirements."""
    return keys_of(kind) | keys_of(Requirements) if issubclass(kind, Branch) else keys_of(kind)


def value_of(record: Record, spec: Key) -> Any:
    """The value of one of a record's `editable_keys`."""
    if isinstance(record, Branch) and spec.name in keys_of(Requirements):
        return getattr(record.requirements, spec.attribute, None)
    return getattr(record, spec.attribute)


def _with_requirement(design: Design, owner: Design | Branch, name: str, limit: float | None) -> Design:
    """The design with one limit set or cleared. A table of requirements exists only while it has one."""
    table = (owner.requirements or Requirements()).changed({name: limit})
    return update(design, {owner.handle: {"requirements": table if table.stated else None}})


def set_key(design: Design, handle: str, name: str, value: Any) -> Design:
    """Set one key as a user would, together with whatever has to go with it."""
    if handle == TITLE_BLOCK and design.title_block is None:
        design = replace(design, title_block=TitleBlock())
    record = design.find(handle)
    if record is None:
        raise DesignError(f"there is no part '{handle}'")
    if isinstance(record, Requirements):
        return _with_requirement(design, design, name, value)
    if isinstance(record, Branch) and name in keys_of(Requirements):
        return _with_requirement(design, record, name, value)
    changes = {handle: {keys_of(type(record))[name].attribute: value}}
    if isinstance(record, Horn) and name in ("slant_length", "axial_length") and value is not None:
        changes[handle] = {"slant_length": None, "axial_length": None, name: value}
    elif isinstance(record, Transparent) and name in ("material", "index", "loss_tangent"):
        changes[handle] = _companions(record, name, value) | changes[handle]
    elif isinstance(record, Plate) and name in ("width", "length", "diameter") and value is not None:
        changes[handle] |= {"width": None, "length": None} if name == "diameter" else {"diameter": None}
    elif isinstance(record, Linked) and name == "file" and isinstance(value, str) and value.strip():
        changes[handle] = {"file": os.path.abspath(value)}
    elif isinstance(record, Element) and name == "name":
        changes |= _renamed_references(design, handle, value)
    if isinstance(record, PatternFeed) and name in READING_KEYS:
        return substitute(design, {handle: record.changed(changes[handle]).fitted()})
    return update(design, changes)


def _renamed_references(design: Design, old: str, new: str) -> dict[str, dict[str, Any]]:
    """The changes, by handle, to the branches and the models that name an element that is renamed."""
    changes: dict[str, dict[str, Any]] = {
        branch.name: {"origin": new} for branch in design.branches if branch.origin == old
    }
    for model in design.models:
        if old in model.holds:
            changes[model.name] = {"holds": tuple(new if held == old else held for held in model.holds)}
    return changes


def set_model_part(design: Design, handle: str, name: str, **keys: Any) -> Design:
    """Set keys of one part of an assembly. Its table comes with its first key, and goes with its last."""
    model = design.find(handle)
    if not isinstance(model, CadModel):
        raise DesignError(f"there is no model '{handle}'")
    tables = {part.name: part for part in model.parts} | {name: model.part(name).changed(keys)}
    parts = tuple(part for part in tables.values() if part != ModelPart(name=part.name))
    return update(design, {model.name: {"parts": parts}})


def released(design: Design, names: Collection[str]) -> Design:
    """The design in which no model holds any of these elements."""
    changes = {
        model.name: {"holds": tuple(each for each in model.holds if each not in names)}
        for model in design.models
        if any(each in names for each in model.holds)
    }
    return update(design, changes)


def with_pattern(design: Design, name: str, **keys: Any) -> Design:
    """Put a pattern in a feed's place. It keeps that feed's place and block, and a body as large."""
    old = design.element(name)
    if not isinstance(old, Feed):
        raise old.refusal("only a feed can become a pattern")
    kept = {key: getattr(old, key) for key in keys_of(Feed) if key != "made"}
    if outline := old.profile(1.0):
        kept |= {
            "diameter": round(2 * max(radius for radius, _ in outline), 3),
            "body_length": round(old.length, 3),
        }
    kept |= {"w": old.aperture_w, **keys, "file": os.path.abspath(keys["file"])}
    return substitute(design, {name: PatternFeed(read_as=old.read_as, **kept).fitted()})


def _companions(record: Transparent, name: str, value: Any) -> dict[str, Any]:
    """The keys that a dielectric needs besides, so that its own can be given one at a time."""
    if value is None:
        return {"index": None, "loss_tangent": None} if name != "material" and not record.material else {}
    keys: dict[str, Any] = {}
    if not record.is_filled and name != "material":
        keys = dict(zip(("index", "loss_tangent"), MATERIALS["HDPE"], strict=True))
    if isinstance(record, Glazed) and record.material_thickness is None:
        keys["material_thickness"] = _NEW_WINDOW_THICKNESS
    return keys


def with_chain(design: Design, path: str, elements: tuple[Element, ...]) -> Design:
    """Give a path another list of elements."""
    return update(design, {DESIGN if path == MAIN_PATH else path: {"elements": elements}})


def fresh_name(design: Design, stem: str) -> str:
    """A name that is not yet in use: the stem itself, or the stem with a number."""
    names: Iterator[str]
    if len(stem) == 1:  # M1, M2, ...
        names = (f"{stem}{count}" for count in itertools.count(1))
    else:  # lens, lens 2, ...
        names = itertools.chain([stem], (f"{stem} {count}" for count in itertools.count(2)))
    return next(name for name in names if name not in design.records)


def add(design: Design, record: Barrier | Keepout | Branch) -> Design:
    """Add a barrier, a keep-out or a branch, after the others of its table."""
    attribute = Design.children[record.table]
    return update(design, {DESIGN: {attribute: (*getattr(design, attribute), record)}})


def add_hole(design: Design, barrier: Barrier, hole: Glazed) -> Design:
    """Add an extra hole to a plate, or a port to an enclosure."""
    attribute = barrier.children[hole.table]
    return update(design, {barrier.name: {attribute: (*getattr(barrier, attribute), hole)}})


def shift(design: Design, name: str, offset: Vector) -> Design:
    """Move a keep-out, a plate or an enclosure, with its holes. An endless plate goes along its normal."""
    record = design.records[name]
    if isinstance(record, Plate) and record.body.is_endless:
        offset = scale(record.body.normal, dot(offset, record.body.normal))

    def moved(part: Record, axes: str) -> dict[str, float]:
        return {
            axis: round(getattr(part, axis) + step, 2)
            for axis, step in zip(axes, offset, strict=False)
            if step
        }

    holes = record.extra_holes if isinstance(record, Plate) else ()
    return update(design, {name: moved(record, "xyz")} | {hole.name: moved(hole, "xy") for hole in holes})


def insert_element(design: Design, before: str, element: Element) -> Design:
    """Put an element on the way to another, which keeps its distance from the one that came before."""
    path = design.path_of(before)
    chain = design.chains()[path]
    follower = design.element(before)
    index = chain.index(follower)
    follower = replace(follower, distance=max(follower.distance - element.distance, 0.0))
    return with_chain(design, path, (*chain[:index], element, follower, *chain[index + 1 :]))


def dependent_branches(design: Design, handle: str) -> list[Branch]:
    """The branches that cannot stay without this element or branch, however far down."""
    record = design.find(handle)
    gone = {element.name for element in record.elements} if isinstance(record, Branch) else {handle}
    dependents = []
    for branch in design.branches_in_order():
        if branch.origin in gone:
            dependents.append(branch)
            gone.update(element.name for element in branch.elements)
    return dependents


def remove(design: Design, handle: str) -> Design:
    """Remove a record and the branches that hang on it. The next element takes over an element's gap."""
    record = design.find(handle)
    if record is None or record in (design, design.entry):
        raise DesignError("the design itself and its entry cannot be removed")
    if isinstance(record, Feed):
        raise record.refusal("a path needs its feed; change its kind, or remove its branch")
    if record is design.telescope:
        raise DesignError("the path must end somewhere; use 'Start from a horn' to replace the telescope")
    changes: dict[str, Record | None] = {branch.name: None for branch in dependent_branches(design, handle)}
    changes[handle] = None
    if isinstance(record, Element):
        chain = design.chains()[design.path_of(handle)]
        follower = chain[chain.index(record) + 1]
        changes[follower.name] = replace(follower, distance=follower.distance + record.distance)
    branches = [changed for changed in map(design.find, changes) if isinstance(changed, Branch)]
    gone = {handle, *(element.name for branch in branches for element in branch.elements)}
    return substitute(released(design, gone), changes)


def reorder(design: Design, name: str, step: int) -> Design:
    """Swap an element with its neighbour toward the feed (+1) or the sky (-1). The gaps stay."""
    path = design.path_of(name)
    chain = list(design.chains()[path])
    here = chain.index(design.element(name))
    there = here + step
    if not 0 <= there < len(chain):
        raise chain[here].refusal("it is already at that end of its path")
    chain[here], chain[there] = (
        replace(chain[there], distance=chain[here].distance),
        replace(chain[here], distance=chain[there].distance),
    )
    return with_chain(design, path, tuple(chain))


def change_kind(design: Design, name: str, kind: type[Element], w: float) -> Design:
    """Make an element another kind, keeping the keys that both have. `w` is the beam's radius there.

    A feed keeps its beam at the aperture as far as the new kind can give it. A `beam_factor` belongs to one
    kind's field, so it is dropped, and the new horn is sized for the beam that it gave. A made horn has
    been measured, so it keeps its aperture instead.
    """
    old = design.element(name)
    if type(old) is kind:
        return design
    old_keys, new_keys = keys_of(type(old)), keys_of(kind)
    shared = {key: getattr(old, key) for key in old_keys if key in new_keys}
    # A value that is merely the old kind's default gives way, unless the new kind has the same default.
    kept = {
        key: value
        for key, value in shared.items()
        if value != old_keys[key].default or (value is not None and value == new_keys[key].default)
    }
    keys = kind.starting_keys(w) | kept
    if isinstance(old, Feed) and issubclass(kind, Feed):
        keys |= kind.sizes_for(old.aperture_w)
        if isinstance(old, Horn) and issubclass(kind, Horn):
            keys |= {"slant_length": old.slant, "axial_length": None, "beam_factor": None}
            if old.made:
                keys |= kind.sizes_for(old.aperture * kind.w_per_size) | {kind.size_key: old.aperture}
    return substitute(design, {name: kind(read_as=old.read_as, **keys)})
