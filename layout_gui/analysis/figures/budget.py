"""The loss and noise of one path at one frequency, part by part."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from layout_gui.analysis.figures import temperatures
from layout_gui.analysis.figures.apertures import Aperture
from layout_gui.beams.routes import Route
from layout_gui.optics import losses

KIND_GOAL = 0.01  # the share of the power that each kind of loss should stay under
TOTAL_GOAL = 0.05  # the same for all losses together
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
    """One kind of loss at one part, as a share of the power that arrives, with its temperature in K."""

    part: str
    kind: str
    loss: float
    temperature: float

    @property
    def noise(self) -> float:
        """The noise temperature that this loss adds, in K."""
        return losses.added_noise(self.loss, self.temperature)


class Sum(NamedTuple):
    """Several terms together: the share of the power that they lose, and their noise in K."""

    loss: float
    noise: float

    @classmethod
    def of(cls, terms: Iterable[Term]) -> "Sum":
        terms = list(terms)
        return cls(1 - math.prod(1 - term.loss for term in terms), sum((term.noise for term in terms), 0.0))


class Budget(NamedTuple):
    """The losses and the infrared loads of one path at one frequency."""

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
    names = []
    for aperture in apertures:
        crossing = aperture.crossing
        if crossing and crossing.pane is None:
            reach = crossing.wall.thickness + aperture.radius
            if all(math.dist(crossing.point, place) > reach for place in windows):
                names.append(aperture.name)
    return tuple(names)
