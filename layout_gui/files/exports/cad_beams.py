"""Envelopes, chief rays and foci for a CAD kernel. Needs the extra `cad`."""

import math
from collections.abc import Iterator

import build123d as cad
import numpy as np

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.result import Layout
from layout_gui.beams.envelopes import Leg, LegEnd
from layout_gui.beams.poses import entry_ray
from layout_gui.design.keys import DesignError
from layout_gui.files.exports.cad_solids import carried_on, largest, placed, spun
from layout_gui.geometry.vectors import Array, Vector, along
from layout_gui.workshop import workpieces

_SHORTEST = 1e-3  # mm, of a leg that is shown
_FAR = 5  # times the longest path; a focus further off would shrink the optics to a dot in a fitted view
_OVERRUN = 0.1  # mm, that an envelope runs past a surface before it is cut
_FINE_SAMPLES = 801  # along a leg, at which the bending of its profile is measured
_SPLINE_POINTS = 41  # of a leg's profile
_LEAST_BENDING = 1e-9  # so that the samples of a straight profile still spread evenly


def shown_legs(layout: Layout) -> list[Leg]:
    """The legs that get an envelope: a shared one only once, and none of next to no length."""
    return [leg for path in layout.paths for leg in path.legs if leg.is_own and leg.length > _SHORTEST]


def envelope(leg: Leg, notes: list[str]) -> cad.Solid:
    """The solid of a leg's envelope, cut to the surfaces at its ends. A failed cut adds to `notes`."""
    distances = _sample_distances(leg)
    points = [
        (radius, 0, z) for radius, z in zip(leg.radii(distances).tolist(), distances.tolist(), strict=True)
    ]
    axis = cad.Wire.make_polygon(
        [points[-1], (0, 0, distances[-1]), (0, 0, distances[0]), points[0]], close=False
    )
    solid = placed(spun(cad.Wire([cad.Edge.make_spline(points), *axis.edges()])), leg.frame)
    for name, end in zip(reversed(leg.ends), (leg.feed_end, leg.sky_end), strict=False):
        assert end
        try:
            solid = _cut_to_mirror(solid, leg, end) if end.mirror else _cut_to_plane(solid, end)
        except Exception:  # the kernel's exceptions share no narrower base
            notes.append(f"The {leg.name} cannot be cut to {name}, and runs on past it.")
    return solid


def _sample_distances(leg: Leg) -> Array:
    """The distances in mm along a leg at which its profile is sampled.

    They run a little past its surfaces, and crowd at a waist, where a spline would stray.
    """
    distances = np.linspace(leg.low - _OVERRUN, leg.high + (_OVERRUN if leg.sky_end else 0), _FINE_SAMPLES)
    bending = np.sqrt(np.abs(np.gradient(np.gradient(leg.radii(distances)))))
    effort = np.cumsum(bending + bending.mean() + _LEAST_BENDING)
    return np.interp(np.linspace(effort[0], effort[-1], _SPLINE_POINTS), effort, distances)


def _cut_to_plane(solid: cad.Solid, end: LegEnd) -> cad.Solid:
    return largest(solid.split(cad.Plane(end.position, z_dir=end.normal)))


def _cut_to_mirror(solid: cad.Solid, leg: Leg, end: LegEnd) -> cad.Solid:
    """The solid in front of a mirror's face, which carries on level past its edge as in the checks."""
    mirror = end.mirror
    assert mirror
    reach = math.hypot(leg.high - leg.low, leg.widest) + 1
    surface = placed(carried_on(mirror, reach), mirror.frame)
    with cad.SkipClean():
        pieces = cad.ShapeList(solid.split(surface, cad.Keep.ALL)).solids()
    # A piece that lies behind the face has all of its corners on it or behind it.
    kept = max(pieces, key=lambda piece: mirror.height(np.array(list(map(tuple, piece.vertices()))).T).max())
    if len(pieces) < 2 or not kept.is_valid:
        raise DesignError(f"it cannot be cut to {mirror.name}")
    return kept


def chief_ray(path: AnalysedPath) -> cad.Wire:
    """The whole chief ray of a path, with any stretch that it shares with another."""
    visits = path.route.visits
    corners = [path.legs[0].stop if path.route.telescope else visits[0].position]
    for visit in visits:
        if math.dist(visit.position, corners[-1]) > _SHORTEST:
            corners.append(visit.position)
    return cad.Wire.make_polygon(corners, close=False)


def foci(layout: Layout, notes: list[str]) -> dict[str, Vector]:
    """The foci of the telescope and the mirrors in mm, by name. Distant ones go to `notes` instead."""
    reach = _FAR * max(sum(leg.length for leg in path.legs) for path in layout.paths)
    points_by_name = {}
    for name, focus, start in _all_foci(layout):
        if (distance := math.dist(focus, start)) <= reach:
            points_by_name[name] = focus
        else:
            notes.append(f"Left out: {name}, which lies {distance:,.0f} mm away.")
    return points_by_name


def _all_foci(layout: Layout) -> Iterator[tuple[str, Vector, Vector]]:
    """Each focus's name and position, and the point that its distance is measured from."""
    design = layout.design
    if design.telescope:
        entry, incoming, _ = entry_ray(design)
        beyond = design.telescope.focus_distance - design.to_secondary
        yield "telescope focus", along(entry, incoming, beyond), entry
    for name in layout.conics:
        mirror = workpieces.MirrorPiece(layout, name)
        for side, focus in mirror.foci.items():
            if focus is not None:
                yield f"{name} {side} focus", mirror.frame.place(focus), mirror.site.position
