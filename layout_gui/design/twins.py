"""A twin is a branch that has the optics of its parent path, element for element."""

from collections.abc import Iterator, Sequence
from typing import Any

from layout_gui.design import edits
from layout_gui.design.elements import Element, PatternFeed
from layout_gui.design.keys import keys_of
from layout_gui.design.model import Branch, Design


def twin_pairs(design: Design) -> Iterator[tuple[Branch, list[tuple[Element, Element]]]]:
    """Each twin branch, with its parent's elements beside its own. Kinds that differ end a twinship."""
    for branch, tail in _with_tails(design):
        if _kinds(tail) == _kinds(branch.elements):
            yield branch, list(zip(tail, branch.elements, strict=True))


def lapsed_twins(design: Design) -> list[Branch]:
    """The branches that are marked as twins, but have other kinds of element than their parents."""
    return [branch for branch, tail in _with_tails(design) if _kinds(tail) != _kinds(branch.elements)]


def _with_tails(design: Design) -> Iterator[tuple[Branch, Sequence[Element]]]:
    """Each twin branch that shares the sky's side, with its parent's elements past its origin."""
    for branch in design.branches:
        if branch.twin and design.side_of(branch) == "sky":
            chain = design.chains()[design.path_of(branch.origin)]
            yield branch, chain[chain.index(design.element(branch.origin)) + 1 :]


def _kinds(elements: Sequence[Element]) -> list[str]:
    return [element.kind for element in elements]


def with_kinds_shared(before: Design, design: Design) -> Design:
    """The edited design, in which an element follows its twin's change of kind unless it is made."""
    for _, pairs in twin_pairs(before):
        for old, other in (*pairs, *((twin, parent) for parent, twin in pairs)):
            new = design.find(old.name)
            is_free = design.find(other.name) == other and not other.made
            if is_free and isinstance(new, Element) and new.kind != old.kind:
                shape = {key: getattr(new, key) for key in new.optical_keys if key in keys_of(type(new))}
                if isinstance(new, PatternFeed):
                    design = edits.with_pattern(design, other.name, **shape)
                # Any beam radius will do, since the sizes are then the twin's.
                design = edits.change_kind(design, other.name, type(new), w=1)
                design = edits.update(design, {other.name: shape})
    return design


def twin_keys(element: Element) -> dict[str, Any]:
    """The keys that twins have in common, with their values. Their bends and rolls are their own."""
    keys = keys_of(type(element))
    return {key: getattr(element, key) for key in ("distance", *element.optical_keys) if key in keys}
