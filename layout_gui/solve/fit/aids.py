"""Design steps that take one click."""

import math
from collections.abc import Collection

import numpy as np

from layout_gui.analysis.figures import cross_polar
from layout_gui.analysis.figures.apertures import required_clearance
from layout_gui.beams.feed_polarisation import Wiring
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.beams.routes import follow, route_named
from layout_gui.design import edits
from layout_gui.design.elements import BEND_LIMIT, CorrugatedHorn, DiagonalHorn, Horn
from layout_gui.design.model import Design
from layout_gui.errors import NoSolution
from layout_gui.solve.kinematics import constraints

_LEAST_TANGENT = 1e-6  # of half the best bend; under this, the mirror has nothing to cancel


def least_cross_polar_bend(design: Design, name: str, frequency: float | None = None) -> float:
    """The bend of a curved mirror, in degrees, that best cancels the others' cross-polar.

    The frequency is in GHz, and is by default the design frequency.
    """
    mirror = design.element(name)
    if not (mirror.reflects and mirror.power):
        raise NoSolution(f"{name} is not a curved mirror, so it makes no cross-polar")
    frequencies = np.array([frequency or design.shaping_frequency], dtype=float)

    def scattered(bend: float) -> float:
        bent = edits.update(design, {name: {"bend": bend}})
        scatter = cross_polar.of_beams(
            Wiring(bent), Beams(route_named(bent, design.path_of(name)), frequencies)
        )
        return float(scatter.cross_polar[0] + sum(dumped[0] for dumped in scatter.dumped))

    # The mirror's amplitude goes as tan(bend / 2), so the power is a parabola in that tangent.
    left, middle, right = scattered(-90), scattered(0), scattered(90)
    curvature = left + right - 2 * middle
    tangent = (left - right) / (2 * curvature) if curvature > 0 else 0.0
    if abs(tangent) < _LEAST_TANGENT:
        raise NoSolution(
            f"no other mirror's cross-polar can cancel that of {name}; the smaller its bend, the better"
        )
    return min(max(2 * math.degrees(math.atan(tangent)), -BEND_LIMIT), BEND_LIMIT)


def bend_for_least_cross_polar(design: Design, name: str, frequency: float | None = None) -> Design:
    """The design with a mirror at its `least_cross_polar_bend`, and the anchors kept."""
    constraints.refuse_change(design.element(name), "bend")
    bend = round(least_cross_polar_bend(design, name, frequency), 3)
    return constraints.with_anchors_restored(design, edits.update(design, {name: {"bend": bend}}))


def shape_to_beam(design: Design, name: str) -> Design:
    """Let a mirror's foci be the beam's own centres of curvature, at the design frequency."""
    constraints.refuse_change(design.element(name), "sky_focus")
    if not can_be_shaped(design, name):
        raise NoSolution(f"{name} is not a curved mirror with foci of its own")
    return edits.update(design, {name: {"sky_focus": None}})


def can_be_shaped(design: Design, name: str) -> bool:
    """Whether a part is a mirror with foci of its own that is not yet made."""
    mirror = design.find(name)
    return getattr(mirror, "sky_focus", None) is not None and not design.element(name).made


def size_mirrors(design: Design, keep: Collection[str] = (), *, shrink: bool = True) -> Design:
    """Give each mirror that is not made the least diameter, to 0.1 mm, with its clearance on every path."""
    needed: dict[str, float] = {}
    for route in follow(design):
        widths = Beams(route, np.array(design.frequencies, dtype=float)).w.max(axis=1).tolist()
        for visit, w in zip(route.visits, widths, strict=True):
            if visit.element.reflects and not visit.element.made and visit.name not in keep:
                diameter = math.ceil(10 * w * required_clearance(visit.element.min_clearance, route)) / 10
                least = 0 if shrink else visit.element.aperture or 0
                needed[visit.name] = max(diameter, needed.get(visit.name, least))
    return edits.update(design, {name: {"diameter": diameter} for name, diameter in needed.items()})


def swap_horn(design: Design, name: str) -> Design:
    """Swap a corrugated horn for the diagonal one that launches the same Gaussian beam, or the reverse."""
    horn = design.element(name)
    if not isinstance(horn, Horn):
        raise NoSolution(f"{name} is not a horn")
    constraints.refuse_change(horn, horn.size_key)
    return edits.change_kind(
        design, name, DiagonalHorn if horn.kind == CorrugatedHorn.kind else CorrugatedHorn, 1
    )
