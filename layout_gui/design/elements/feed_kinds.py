"""The kinds of feed: horns, and a plain Gaussian beam."""

from typing import Any

from layout_gui.design.elements.base import Site
from layout_gui.design.elements.feeds import Feed, Horn
from layout_gui.design.keys import record_type, size
from layout_gui.geometry.bodies import Solid
from layout_gui.geometry.shapes.lathes import Profile, ring_profile
from layout_gui.optics import horns, modes
from layout_gui.optics.aperture_fields import (
    ApertureField,
    DiagonalAperture,
    RectangularAperture,
    RoundAperture,
)

_USUAL_RATIO = 0.7  # height over width; about the one with the largest Gaussian share


@record_type
class RoundHorn(Horn):
    """A horn with a circular aperture."""

    factor_base = 0.5

    diameter: float = size("Of the aperture")

    @property
    def radial_shape(self) -> horns.RadialShape:
        """The function that gives its aperture field along a radius."""
        raise NotImplementedError

    def aperture_field(self) -> ApertureField:
        radius = self.diameter / 2
        return RoundAperture(radius=radius, shape=self.radial_shape, curvature=1 / self.length)

    def _best_field(self) -> modes.FeedField:
        return modes.smooth_walled_field(self.radial_shape, 2 * self.w_per_size)


@record_type
class CorrugatedHorn(RoundHorn):
    kind = "corrugated_horn"
    title = "Corrugated horn"
    w_per_size = horns.CORRUGATED_W / 2

    @property
    def radial_shape(self) -> horns.RadialShape:
        return horns.corrugated_shape

    def _best_field(self) -> modes.FeedField:
        return modes.corrugated_field()


@record_type
class ConicalHorn(RoundHorn):
    kind = "conical_horn"
    title = "Smooth conical horn"
    w_per_size = horns.CONICAL_W / 2

    @property
    def radial_shape(self) -> horns.RadialShape:
        return horns.conical_shape


@record_type
class PotterHorn(RoundHorn):
    kind = "potter_horn"
    title = "Potter horn"
    w_per_size = horns.POTTER_W / 2
    widest_band = 1.2
    caveats = ("Its field is true only at the frequency that it is made for, where its modes are in phase",)

    @property
    def radial_shape(self) -> horns.RadialShape:
        return horns.potter_shape


@record_type
class DiagonalHorn(Horn):
    kind = "diagonal_horn"
    title = "Diagonal horn"
    size_key = "side"
    w_per_size = horns.DIAGONAL_W

    side: float = size("Of the square aperture")

    def aperture_field(self) -> ApertureField:
        return DiagonalAperture(side=self.side, curvature=1 / self.length)

    def _best_field(self) -> modes.FeedField:
        return modes.diagonal_field()

    def _cone(self, site: Site) -> list[Solid]:
        # Its field runs along a diagonal, so it stands on a corner where its block lies on a side.
        return self._pyramid(self._body_frame(site, further=-45), self.side, self.side)


@record_type
class RectangularHorn(Horn):
    """A pyramid with one apex. Its `aperture` is its width, and its slant length lies in that plane."""

    kind = "rectangular_horn"
    title = "Rectangular horn"
    size_key = "width"
    side_keys = ("width", "height")
    w_per_size = horns.rectangular_w(_USUAL_RATIO)

    width: float = size("Of the aperture, square to the electric field")
    height: float = size("Of the aperture, along the electric field")

    @classmethod
    def sizes_for(cls, w: float) -> dict[str, float]:
        width = w / cls.w_per_size
        return {"width": width, "height": _USUAL_RATIO * width}

    @property
    def best_w(self) -> float:
        return horns.rectangular_w(self.height / self.width) * self.width

    def aperture_field(self) -> ApertureField:
        return RectangularAperture(width=self.width, height=self.height, curvature=1 / self.length)

    def _best_field(self) -> modes.FeedField:
        return modes.RectangularField(self.width / self.best_w, self.height / self.best_w)

    def _cone(self, site: Site) -> list[Solid]:
        return self._pyramid(self._body_frame(site), self.width, self.height)


@record_type
class GaussianFeed(Feed):
    """An ideal Gaussian beam, whose waist lies at the element."""

    kind = "gaussian"
    title = "Gaussian feed"
    stem = "feed"
    size_key = "waist"
    w_per_size = 1.0

    waist: float = size("The waist, which lies at the element")
    diameter: float | None = size("Of its body, a cylinder as long as it is wide", None)

    @classmethod
    def starting_keys(cls, w: float) -> dict[str, Any]:
        return {"waist": w}

    def profile(self, wavelength: float) -> Profile:
        return ring_profile(0, self.diameter / 2, 0, self.diameter) if self.diameter else ()
