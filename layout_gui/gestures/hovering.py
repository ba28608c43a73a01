"""The beam under the cursor."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.geometry.views import UNFOLDED, Point, View
from layout_gui.optics import beam


class BeamReading(NamedTuple):
    w: float
    curvature_radius: float  # positive where the beam diverges on its way to the sky
    phase_slip: float  # degrees


def beam_at(paths: Iterable[AnalysedPath], view: View, cursor: Point, frequency: float) -> BeamReading | None:
    """The beam on the leg whose chief ray is nearest, if the cursor is within its envelope."""
    nearest: tuple[float, AnalysedPath | None, float] = (1.0, None, 0.0)
    for path in paths:
        for leg in path.legs:
            (x, y), (dx, dy) = view.flat(leg.start), view.flat(leg.skyward)
            if view is UNFOLDED:
                x, y, dx, dy = leg.visit.length, 0.0, -1.0, 0.0
            x, y, seen = cursor[0] - x, cursor[1] - y, math.hypot(dx, dy)
            s = (x * dx + y * dy) / seen**2 if seen > 0.2 else -1.0
            if (
                0 <= s <= leg.length
                and (share := abs(x * dy - y * dx) / seen / leg.radius_at(s)) < nearest[0]
            ):
                nearest = share, path, leg.visit.length - s
    _, found, length = nearest
    if found is None:
        return None
    beams = found.at(frequency)
    q, slip = beams.at(length)
    return BeamReading(
        float(beam.radius(q, beams.wavelengths)[0]), float(beam.curvature_radius(q)[0]), math.degrees(slip[0])
    )
