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


def shown_legs(layout: Layout) -> list[Leg]:
    return [leg for path in layout.paths for leg in path.legs if leg.is_own and leg.length > _SHORTEST]


def envelope(leg: Leg, notes: list[str]) -> cad.Solid:
    s = _visits(leg)
    points = [(radius, 0, z) for radius, z in zip(leg.radii(s).tolist(), s.tolist(), strict=True)]
    axis = cad.Wire.make_polygon([points[-1], (0, 0, s[-1]), (0, 0, s[0]), points[0]], close=False)
    solid = placed(spun(cad.Wire([cad.Edge.make_spline(points), *axis.edges()])), leg.frame)
    for name, end in zip(reversed(leg.ends), (leg.feed_end, leg.sky_end), strict=False):
        assert end
        try:
            solid = _cut_to_mirror(solid, leg, end) if end.mirror else _cut_to_plane(solid, end)
        except Exception:  # the kernel's exceptions share no narrower base
            notes.append(f"The {leg.name} cannot be cut to {name}, and runs on past it.")
    return solid


def _visits(leg: Leg) -> Array:
    """Along a leg, and a little past its surfaces. They crowd at a waist, where a spline would stray."""
    s = np.linspace(leg.low - 0.1, leg.high + (0.1 if leg.sky_end else 0), 801)
    bending = np.sqrt(np.abs(np.gradient(np.gradient(leg.radii(s)))))
    effort = np.cumsum(bending + bending.mean() + 1e-9)
    return np.interp(np.linspace(effort[0], effort[-1], 41), effort, s)


def _cut_to_plane(solid: cad.Solid, end: LegEnd) -> cad.Solid:
    return largest(solid.split(cad.Plane(end.position, z_dir=end.normal)))


def _cut_to_mirror(solid: cad.Solid, leg: Leg, end: LegEnd) -> cad.Solid:
    """Cut on the mirror's face, which carries on level past its edge, as it does in the checks."""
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
    """All of it, also where it is another path's too."""
    visits = path.route.visits
    corners = [path.legs[0].stop if path.route.telescope else visits[0].position]
    for visit in visits:
        if math.dist(visit.position, corners[-1]) > _SHORTEST:
            corners.append(visit.position)
    return cad.Wire.make_polygon(corners, close=False)


def foci(layout: Layout, notes: list[str]) -> dict[str, Vector]:
    """By name."""
    reach = _FAR * max(sum(leg.length for leg in path.legs) for path in layout.paths)
    found = {}
    for name, focus, start in _all_foci(layout):
        if (distance := math.dist(focus, start)) <= reach:
            found[name] = focus
        else:
            notes.append(f"Left out: {name}, which lies {distance:,.0f} mm away.")
    return found


def _all_foci(layout: Layout) -> Iterator[tuple[str, Vector, Vector]]:
    """Each with its name, and with the point that it is measured from."""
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
