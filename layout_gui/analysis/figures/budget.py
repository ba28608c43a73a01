"""The loss and noise of one path at one frequency, part by part."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from layout_gui.analysis.figures import temperatures
from layout_gui.analysis.figures.apertures import Aperture
from layout_gui.beams.routes import Route
from layout_gui.optics import losses

KIND_GOAL, TOTAL_GOAL = 0.01, 0.05
LOSS_KINDS = (
    "ohmic",
    "roughness",
    "absorption",
    "reflection",
    "offset",
    "truncation",
    "cross_polar",
    "distortion",
    "aberration",
    "polarisation",
    "splitter",
)


class Term(NamedTuple):
    part: str
    kind: str
    loss: float
    temperature: float

    @property
    def noise(self) -> float:
        return losses.added_noise(self.loss, self.temperature)


class Sum(NamedTuple):
    loss: float
    noise: float

    @classmethod
    def of(cls, terms: Iterable[Term]) -> "Sum":
        terms = list(terms)
        return cls(1 - math.prod(1 - term.loss for term in terms), sum((term.noise for term in terms), 0.0))


class Budget(NamedTuple):
    terms: tuple[Term, ...]  # from the sky to the feed
    beam_squint: float
    has_goals: bool  # they are for the sky's signal; an LO's splitter loses most of its power by design
    empty_holes: tuple[str, ...]  # those on the way that hold no window or filter
    infrared: tuple[temperatures.Load, ...]

    @property
    def total(self) -> Sum:
        return Sum.of(self.terms)

    def by_kind(self) -> dict[str, Sum]:
        kinds = dict.fromkeys((*LOSS_KINDS, *(term.kind for term in self.terms)))
        return {kind: Sum.of(term for term in self.terms if term.kind == kind) for kind in kinds}

    def by_part(self) -> dict[str, Sum]:
        parts: dict[str, list[Term]] = {}
        for term in self.terms:
            parts.setdefault(term.part, []).append(term)
        return {part: Sum.of(terms) for part, terms in parts.items()}

    def over_goal(self) -> list[str]:
        """The kinds of loss that miss their goal, and "total" if the whole does."""
        if not self.has_goals:
            return []
        kinds = [kind for kind, total in self.by_kind().items() if not total.loss < KIND_GOAL]
        return kinds if self.total.loss < TOTAL_GOAL else [*kinds, "total"]


def empty_holes(route: Route, apertures: list[Aperture]) -> tuple[str, ...]:
    """The holes on a path that hold no window or filter. An element fills the hole that it stands in."""
    windows = [visit.position for visit in route.visits if visit.element.seals]
    return tuple(
        each.name
        for each in apertures
        if (crossing := each.crossing)
        and crossing.pane is None
        and all(math.dist(crossing.point, place) > crossing.wall.thickness + each.radius for place in windows)
    )
