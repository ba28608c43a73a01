"""The outlines of beams in a view, worked out for all legs at once."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from layout_gui.beams.envelope_ends import EndFace, distance_to_face
from layout_gui.beams.envelopes import Leg
from layout_gui.drawing.primitives import Layer, Shape
from layout_gui.geometry.vectors import Array, along, cross, dot, scale, subtract, unit
from layout_gui.geometry.views import View
from layout_gui.optics import beam

_FROM_THE_SIDE = 0.2  # the share of a leg's length that a view has to show, or it is seen from its end
_IN_THE_PLANE = 1e-4  # radians
_NUDGE = 1e-3  # mm, for a derivative
_LEAST_FOR_WAIST = 0.3  # the share of a leg's length that a view has to show, for a waist's bar
_END_ON = 1e-9  # a leg that shows a smaller share of its length has no direction in the view


def _outline_pattern(side: int, arc: int) -> Array:
    """The parameters of an outline's points, with `side` points along each side and `arc` round each end.

    An outline runs up one side, round the sky end, down the other side and round the feed end.

    The rows give each point's share of the length, and its azimuth: a multiple of the silhouette's, plus a
    base.
    """
    shares = np.linspace(0, 1, side)
    sweep = np.linspace(1, -1, arc + 2)[1:-1]
    lengthwise = np.concatenate((shares, np.ones(arc), shares[::-1], np.zeros(arc)))
    multiple = np.concatenate((np.ones(side), sweep, -np.ones(side), -sweep))
    return np.array(
        (lengthwise, multiple, np.concatenate((np.zeros(2 * side + arc), (sweep - 1) * math.pi)))
    )[:, None]


# For a tube seen from its side and from its end, with as many points in each.
_ROUGH = (_outline_pattern(18, 7), _outline_pattern(3, 22))
_SMOOTH = (_outline_pattern(64, 48), _outline_pattern(16, 96))


class BeamTube(NamedTuple):
    """A tube round one leg, with the radius `spread` |q + s| at the distance s from its feed end."""

    leg: Leg
    q: complex
    spread: float
    layer: Layer


def envelope(leg: Leg) -> BeamTube:
    """The tube of a leg's envelope."""
    return BeamTube(leg, leg.q, leg.spread, Layer.ENVELOPE)


def contour(leg: Leg, q: complex, frequency: float) -> BeamTube:
    """The w contour of the beam that leaves the leg's feed end as `q`."""
    return BeamTube(leg, q, math.sqrt(beam.wavelength(frequency) / (math.pi * q.imag)), Layer.BEAM)


class _SeenLeg(NamedTuple):
    """A leg as a view sees it. For many legs at once, each of these is a column."""

    length: Any
    low: Any  # the least and the greatest distance along it that its envelope reaches
    high: Any
    in_view: Any  # the share of its direction that lies in the view's plane
    toward_viewer: Any  # and the share that does not
    start_x: Any
    start_y: Any
    heading_x: Any
    heading_y: Any


def outlines(tubes: Sequence[BeamTube], view: View, rough: bool) -> list[Shape]:
    """Each tube's silhouette, ending on the true surfaces of its mirrors."""
    if not tubes:
        return []
    seen = {leg: _as_seen(leg, view) for leg in {tube.leg for tube in tubes}}
    shown, feed_faces, sky_faces = (
        _columns(each) for each in zip(*(seen[t.leg] for t in tubes), strict=True)
    )
    legs = _SeenLeg(*shown)
    radii = _radii(tubes)

    is_from_side = legs.in_view >= _FROM_THE_SIDE
    lengthwise, multiple, base = np.where(is_from_side, *(_ROUGH if rough else _SMOOTH))
    s = lengthwise * legs.length
    # A flaring tube that points at the viewer shows its side nearer to its narrow end.
    growth = (radii(s + _NUDGE) - radii(s)) / _NUDGE
    flare = -growth * legs.toward_viewer / np.maximum(legs.in_view, _END_ON)
    azimuth = multiple * np.arccos(np.minimum(np.maximum(flare, -1), 1)) + base
    # A leg that lies in the plane is drawn in section, so its ends follow the mirrors' profiles.
    cos = np.cos(azimuth) * (legs.toward_viewer > _IN_THE_PLANE)
    sin = np.sin(azimuth)

    # Each point ends on the surface that it is nearer to, and those between are drawn along with the ends.
    near_sky = lengthwise > 0.5
    face = EndFace.from_numbers(np.where(near_sky, sky_faces, feed_faces))
    least = np.where(near_sky, legs.length - legs.high, legs.low)
    origin = near_sky * legs.length
    sign = 1 - 2 * near_sky
    inward = distance_to_face(face, lambda way: radii(origin + sign * way), cos, sin, least, legs.length / 2)
    s += (1 - 2 * lengthwise) * inward

    radius = radii(s)
    forward = s * legs.in_view + radius * cos * legs.toward_viewer
    sideways = radius * sin
    x = legs.start_x + forward * legs.heading_x - sideways * legs.heading_y
    y = legs.start_y + forward * legs.heading_y + sideways * legs.heading_x
    points = np.stack((x, y), axis=2)
    # Where a tube's wide end hides all of the rest, its side would show as a seam.
    hiding = np.where(flare.max(axis=1) <= -1, 1, np.where(flare.min(axis=1) >= 1, 0, -1)).tolist()
    return [
        Shape(outline if end < 0 else outline[shares == end], tube.layer, path=tube.leg.path)
        for tube, outline, shares, end in zip(tubes, points, lengthwise, hiding, strict=True)
    ]


def _columns(rows: Sequence[Sequence[float]]) -> Array:
    """One column for each number of the rows, to broadcast along the points of each outline."""
    return np.array(rows, dtype=float).T[..., None]


def _radii(tubes: Sequence[BeamTube]) -> Callable[[Array], Array]:
    """The function from distances along the tubes to their radii, with a row for each tube."""
    spread, past_waist, confocal = _columns([(tube.spread, tube.q.real, tube.q.imag) for tube in tubes])
    glazed = [(row, tube.leg) for row, tube in enumerate(tubes) if tube.leg.transits]

    def radii(s: Array) -> Array:
        if glazed:
            s = s.copy()
            for row, leg in glazed:
                s[row] = leg.in_air(s[row])
        return spread * np.sqrt(np.square(s + past_waist) + confocal * confocal)

    return radii


def _as_seen(leg: Leg, view: View) -> tuple[_SeenLeg, list[float], list[float]]:
    """A leg in a view, with the numbers of the faces at its feed end and at its sky end."""
    x, y = view.flat(leg.skyward)
    in_view = math.hypot(x, y)
    heading = (x / in_view, y / in_view) if in_view > _END_ON else (0.0, 1.0)
    left = view.lift((-heading[1], heading[0]))
    ahead = cross(left, leg.skyward)
    if dot(ahead, view.lift(heading)) < 0:
        ahead = scale(ahead, -1)
    feed_face, sky_face = leg.end_faces(ahead, left)
    shares = in_view, view.facing(leg.skyward)
    seen = _SeenLeg(leg.length, leg.low, leg.high, *shares, *view.flat(leg.start), *heading)
    return seen, feed_face.numbers, sky_face.numbers


def waist_marks(leg: Leg, q: complex, frequency: float, view: View) -> Iterator[Shape]:
    """A bar across the beam at its waist, where that lies on this leg."""
    if (place := leg.waist_place(q)) is not None:
        x, y = view.flat(leg.skyward)
        if math.hypot(x, y) > _LEAST_FOR_WAIST:
            centre = along(leg.start, leg.skyward, place)
            half = leg.half_clearance * math.sqrt(beam.wavelength(frequency) * q.imag / math.pi)
            across = scale(unit(view.lift((-y, x))), half)
            ends = (view.flat(along(centre, across, 1)), view.flat(subtract(centre, across)))
            yield Shape(np.array(ends), Layer.WAIST, closed=False, path=leg.path)
