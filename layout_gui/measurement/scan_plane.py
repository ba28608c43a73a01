"""A scan laid in a design: its plane, and its Gaussian beam along the whole path."""

import math
from typing import NamedTuple

import numpy as np

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.design.keys import DesignError, Key, suggestion
from layout_gui.geometry.vectors import Array
from layout_gui.scans.figures import ALMA_HALF_ANGLE
from layout_gui.scans.gaussians import Gaussian
from layout_gui.scans.scan import suits_band

AHEAD = Key(
    "number", "From there to the scan's plane, or to a far field's phase origin, toward the sky", "mm"
)
ORIGIN = Key("number", "Where the chief ray crosses the scan, in the scanner's coordinates", "mm")
TOWARD = Key(
    "number", "The direction of the secondary and the chief ray, as the scanner has it", "°", -80, 80
)
ROLL = Key("number", "Of the scanner's x, from the design's x toward its y", "°", -360, 360)
HALF_ANGLE = Key("number", "Half the angle that the secondary takes up", "°", 0.01, 80)
_JUST_BEFORE = 1e-9  # mm, so that a plane at a part gets the beam that arrives there
_ROUNDING = 1e-6  # mm; a plane no further past an end of its path still lies on it


class ScanPlacement(NamedTuple):
    """Where a scan was taken. Its coordinates are right-handed, with z along the beam."""

    at: str | None = None  # a part or a hole; by default the telescope's focus, or the far horn
    ahead: float = 0.0  # from there toward the sky
    origin: tuple[float, float] = (0.0, 0.0)  # of the chief ray, in the scan's coordinates
    toward: tuple[float, float] = (0.0, 0.0)  # the chief ray's azimuth and elevation in the scan
    roll: float = 0.0  # of the scanner's x, in degrees from the design's x toward its y
    centred: bool = False  # its origin and direction are not known, and are taken from its own beam

    def settled(self, found: Gaussian) -> "ScanPlacement":
        """This placement, with the origin and the direction of the beam `found` if it is centred."""
        return self._replace(origin=(found.x, found.y), toward=found.tilts) if self.centred else self

    @property
    def sines(self) -> tuple[float, float]:
        """The direction cosines u and v of the chief ray, in the scan."""
        azimuth, elevation = map(math.radians, self.toward)
        return math.sin(azimuth) * math.cos(elevation), math.sin(elevation)

    @property
    def turn(self) -> Array:
        """The rotation matrix from the scanner's axes to the design's."""
        cos, sin = math.cos(math.radians(self.roll)), math.sin(math.radians(self.roll))
        return np.array(((cos, -sin), (sin, cos)))

    def of_beam(self, found: Gaussian) -> Gaussian:
        """A scan's Gaussian beam about the chief ray, in the design's axes."""
        if self.centred:
            return found._replace(x=0.0, y=0.0, u=0.0, v=0.0)
        x, y = (self.turn @ np.subtract((found.x, found.y), self.origin)).tolist()
        u, v = (self.turn @ np.subtract((found.u, found.v), self.sines)).tolist()
        return found._replace(x=x, y=y, u=u, v=v)


class Plane(NamedTuple):
    """The plane of a scan on a path, with the designed beam there."""

    beams: Beams  # the design's, at the scan's frequency
    length: float  # along the path
    last: int  # the visit that the beam has last left
    q: complex  # the design's there
    reference: str  # what `ahead` counts from, in words
    is_outside: bool  # it takes the beam as that leaves the receiver

    @property
    def run(self) -> float:
        """The distance from the visit `last` to the plane, in mm of air."""
        return (self.q - complex(self.beams.q_after[self.last, 0])).real


def half_angle(path: AnalysedPath | None) -> float:
    """Half the angle that a path's secondary takes up, or else ALMA's, in degrees."""
    if telescope := path and path.route.telescope:
        return math.degrees(math.atan(telescope.secondary_diameter / 2 / telescope.focus_distance))
    return ALMA_HALF_ANGLE


def places(path: AnalysedPath) -> dict[str, float]:
    """The length along the path of all that a plane can be given from, from the sky to the feed."""
    faces: dict[str, dict[int, list[float]]] = {}
    for crossing in path.crossings:
        faces.setdefault(crossing.hole, {}).setdefault(crossing.leg.index, []).append(crossing.length)
    holes = {name: float(np.mean(passes[min(passes)])) for name, passes in faces.items() if name}
    lengths = holes | {visit.name: visit.length for visit in path.route.visits}
    return dict(sorted(lengths.items(), key=lambda each: each[1]))


def plane_of(path: AnalysedPath, frequency: float, placement: ScanPlacement) -> Plane:
    """The plane on a path at which a scan was taken.

    Raises `DesignError` if the frequency or the place does not suit the path.
    """
    if not suits_band(frequency, path.design.frequencies):
        low, high = min(path.design.frequencies), max(path.design.frequencies)
        raise DesignError(f"the scan is at {frequency:g} GHz, far from this design's {low:g} to {high:g} GHz")
    beams = path.at(frequency)
    route = path.route
    known = places(path)
    if placement.at is None and route.telescope:
        back = route.telescope.focus_distance - placement.ahead
        q = complex(beams.q_end[0]) - back
        return Plane(beams, back - route.to_secondary, 0, q, "the telescope's focus", True)
    name = route.visits[0].name if placement.at is None else placement.at
    if name not in known:
        raise DesignError(f"the path '{path.name}' does not meet '{name}'; {suggestion(name, known)}")
    length = known[name] - placement.ahead
    end = route.visits[-1].length
    if length > end + _ROUNDING or (route.far_horn and length < route.visits[0].length - _ROUNDING):
        raise DesignError(f"a plane {placement.ahead:g} mm ahead of {name} lies past the end of the path")
    length += _JUST_BEFORE
    last = next((i for i, each in enumerate(route.visits) if each.length >= length), len(route.visits) - 1)
    return Plane(beams, length, last, complex(beams.at(length)[0][0]), name, False)


def along_path(plane: Plane, found: Gaussian) -> Array:
    """A measured beam on each visit's sky side, a row each: q, and the offset and the slope along x.

    The path is taken as if it were straight.
    """
    route = plane.beams.route
    # A beam goes through the optics as the complex ray (q, 1) does.
    start = np.array(((found.q - plane.run, found.x - found.u * plane.run), (1, found.u)))
    matrices = [
        route.ray_matrix(plane.last, index)
        if index <= plane.last
        else route.ray_matrix(index, plane.last).inverse
        for index in range(len(route.visits))
    ]
    rays = (matrix.ray(*start) for matrix in matrices)
    return np.array([(heights[0] / slopes[0], heights[1], slopes[1]) for heights, slopes in rays])
