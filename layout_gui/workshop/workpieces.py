"""A mirror, a lens or a horn alone, in the frame of its blank, as a workshop makes it."""

import math
from abc import ABC, abstractmethod

import numpy as np

from layout_gui.analysis.result import Layout
from layout_gui.design.keys import DesignError, suggestion
from layout_gui.geometry.bodies import Solid
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.shapes.lathes import Frustum
from layout_gui.geometry.shapes.slabs import Slab
from layout_gui.geometry.vectors import Array, Vector, along

USUAL_PITCH = 0.5  # mm
MOST_POINTS = 2_000_000
_ROUNDING = 1e-9  # of a pitch, so that a grid point on the edge of a face is kept
_ON_RIM = 1 + 1e-12  # as a share of the way to a rim; a point no further out lies on the face


class Workpiece(ABC):
    """One part in the frame of its blank, with the face that is to be machined."""

    frame: Frame  # of its blank, in the design
    halves: tuple[float, float]  # of its machined face, along x and y
    is_designed = True  # or else only its blank is known

    def __init__(self, layout: Layout, name: str) -> None:
        self.name = name
        self.element = layout.visits[name].element
        self.site = layout.sites[name]
        self.body: Solid = layout.solids[name]
        self.frame = self.body.frame

    @abstractmethod
    def heights(self, x: Array, y: Array) -> Array:
        """The z of its machined face, in mm; NaN off that face."""

    def points(self, pitch: float) -> Array:
        """The points of its face in mm, a row each, on a square grid through the origin with x fastest."""
        counts = [math.floor(half / pitch + _ROUNDING) for half in self.halves]
        if (total := math.prod(2 * count + 1 for count in counts)) > MOST_POINTS:
            raise DesignError(
                f"a pitch of {pitch:g} mm would give {self.name} {total:,} points, "
                f"and the limit is {MOST_POINTS:,}"
            )
        x, y = (each.ravel() for each in np.meshgrid(*(pitch * np.arange(-n, n + 1) for n in counts)))
        grid = np.column_stack((x, y, self.heights(x, y)))
        return grid[np.isfinite(grid[:, 2])]


class MirrorPiece(Workpiece):
    """A mirror.

    The origin lies on its back, under the point where the chief ray hits, and x is toward the feed's side.
    """

    body: Slab

    def __init__(self, layout: Layout, name: str) -> None:
        super().__init__(layout, name)
        slab = self.body
        self.hit = -slab.back if slab.blank.flat_back else slab.thickness  # the z of that point
        self.frame = slab.frame.moved_to((0, 0, -self.hit))
        self.halves = slab.halves
        self.conic = self.site.conic

    def heights(self, x: Array, y: Array) -> Array:
        slab = self.body
        on_it = self.body.holds(x, y)
        sag = slab.quadric.sag(x * on_it, y * on_it) if slab.quadric else 0 * x
        return np.where(on_it, self.hit + sag, np.nan)

    def ray(self, side: int) -> Vector:
        """The unit vector from the point of the hit toward the sky (-1) or the feed (+1)."""
        return side * math.sin(self.element.incidence), 0.0, math.cos(self.element.incidence)

    @property
    def foci(self) -> dict[str, Vector | None]:
        """The foci in the blank's frame, by side; None for one at infinity. A flat has none."""
        if self.conic is None:
            return {}
        sides = {"sky": (-1, self.conic.sky_focus), "feed": (1, self.conic.feed_focus)}
        return {
            name: along((0, 0, self.hit), self.ray(side), distance) if math.isfinite(distance) else None
            for name, (side, distance) in sides.items()
        }


class LensPiece(Workpiece):
    """A lens. The origin is its middle, and its face toward -z is the image of that toward +z."""

    def __init__(self, layout: Layout, name: str) -> None:
        super().__init__(layout, name)
        wavelength = self.site.wavelength
        self.radius = (self.element.aperture or 0) / 2
        self.halves = (self.radius, self.radius)
        faces = self.element.curved_faces(wavelength)
        self.is_designed = faces is not None
        self.centre, self.edge = faces or (self.element.thickest(wavelength) or 0,) * 2

    def heights(self, x: Array, y: Array) -> Array:
        shares = (x * x + y * y) / self.radius**2
        return np.where(shares <= _ON_RIM, (self.centre + (self.edge - self.centre) * shares) / 2, np.nan)

    def points(self, pitch: float) -> Array:
        if not self.is_designed:
            raise DesignError(
                f"the faces of {self.name} are not designed here: it is zoned, or too thin to be curved"
            )
        return super().points(pitch)


class HornPiece(Workpiece):
    """A horn, whose face is its flare. The origin is the middle of its aperture; z runs toward its apex."""

    def __init__(self, layout: Layout, name: str) -> None:
        super().__init__(layout, name)
        hollow = self.element.hollow(self.body)
        assert hollow
        self.hollow = hollow
        self.is_round = not isinstance(hollow, Frustum)
        self.halves = (
            hollow.ends[0][:2] if isinstance(hollow, Frustum) else ((self.element.aperture or 0) / 2,) * 2
        )
        self.length = max(level for *_, level in self.body.rings())
        self.depth = max(level for *_, level in hollow.rings())  # of its flare, which stops short of the apex

    def heights(self, x: Array, y: Array) -> Array:
        shares = np.abs((x / self.halves[0], y / self.halves[1]))
        outward = np.hypot(*shares) if self.is_round else shares.max(axis=0)
        return np.where(outward <= _ON_RIM, np.minimum(self.length * (1 - outward), self.depth), np.nan)


def _kind_of(layout: Layout, name: str) -> type[Workpiece] | None:
    element = layout.visits[name].element
    body = layout.solids.get(name)
    if body is None:
        return None
    if element.reflects:
        return MirrorPiece if isinstance(body, Slab) else None
    if element.hollow(body):
        return HornPiece
    return LensPiece if element.power else None


def names(layout: Layout) -> list[str]:
    """The names of the mirrors, lenses and horns that have a workpiece."""
    return [name for name in layout.visits if _kind_of(layout, name)]


def named(layout: Layout, name: str) -> Workpiece:
    """The workpiece of one element. Raises `DesignError` if it has none."""
    if name not in names(layout):
        hint = suggestion(name, names(layout)) if names(layout) else "this design has none"
        raise DesignError(f"there is no mirror, lens or horn '{name}'; {hint}")
    kind = _kind_of(layout, name)
    assert kind
    return kind(layout, name)
