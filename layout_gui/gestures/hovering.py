"""The beam under the cursor."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.geometry.views import UNFOLDED, Point, View
from layout_gui.optics import beam

_END_ON = 0.2  # a leg that a view shows at no more than this share of its length gives no reading


class BeamReading(NamedTuple):
    """The Gaussian beam at one point of a path, at one frequency."""

    w: float  # the beam radius, in mm
    curvature_radius: float  # mm; positive where the beam diverges on its way to the sky
    phase_slip: float  # degrees


def beam_at(paths: Iterable[AnalysedPath], view: View, cursor: Point, frequency: float) -> BeamReading | None:
    """The beam on the leg whose chief ray is nearest, if the cursor is within its envelope."""
    nearest: AnalysedPath | None = None
    least_offset = 1.0  # from the chief ray, in radii of the envelope
    length = 0.0  # along the nearest path, in mm
    for path in paths:
        for leg in path.legs:
            x, y = view.flat(leg.start)
            dx, dy = view.flat(leg.skyward)
            if view is UNFOLDED:
                x, y = leg.visit.length, 0.0
                dx, dy = -1.0, 0.0
            x, y = cursor[0] - x, cursor[1] - y
            seen = math.hypot(dx, dy)
            along_leg = (x * dx + y * dy) / seen**2 if seen > _END_ON else -1.0
            if not 0 <= along_leg <= leg.length:
                continue
            offset = abs(x * dy - y * dx) / seen / leg.radius_at(along_leg)
            if offset < least_offset:
                nearest, least_offset = path, offset
                length = leg.visit.length - along_leg
    if nearest is None:
        return None
    beams = nearest.at(frequency)
    q, slip = beams.at(length)
    return BeamReading(
        float(beam.radius(q, beams.wavelengths)[0]), float(beam.curvature_radius(q)[0]), math.degrees(slip[0])
    )
