"""The ends of paths: what every feed answers, and every horn."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar, Self

from layout_gui.design.elements.base import Element, ModelLimit, Site
from layout_gui.design.keys import LONGEST, SMALLEST, number, record_type, size
from layout_gui.design.substances import Metallic
from layout_gui.geometry.bodies import Solid
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.shapes.lathes import Frustum, Lathe, Profile
from layout_gui.geometry.vectors import cross, scale, turn, vector
from layout_gui.optics import horns, modes
from layout_gui.optics.aperture_fields import GAUSSIAN_REACH, ApertureField, RoundAperture, gaussian_shape

_LOW_GAUSSIAN_SHARE = 0.95  # under this, the inspector says how much power the coupling leaves out
_UNCUT = 0.02  # the share of a horn's length, at its apex, that its hollow does not reach


@record_type
class Feed(Metallic, Element):
    """The end of a path. Its profile runs from the aperture backward."""

    stem = "horn"
    look = "feed"
    is_feed = True
    size_key: ClassVar[str]  # the key that sets w at the aperture
    w_per_size: ClassVar[float]  # of a new one
    is_ideal: ClassVar[bool] = True  # it launches its Gaussian beam, and no other mode
    optical_keys: ClassVar[tuple[str, ...]] = ("diameter", "waist")

    polarisation: float | None = number(
        "Of the electric field: 0 is square to the nearest fold's plane, and positive is clockwise from "
        "behind the feed. By default 0, or on a branch whatever suits",
        "°",
        -360,
        360,
        None,
    )
    block: float | None = size("Width of the square mixer block behind it", None)
    block_length: float | None = size("Length of that block; by default its width", None)

    @classmethod
    def sizes_for(cls, w: float) -> dict[str, float]:
        """The keys that give a new one this w at its aperture."""
        return {cls.size_key: w / cls.w_per_size}

    def defaults(self, site: Site, frequency: float) -> dict[str, float]:
        return {"block_length": self.block} if self.block else {}

    # Its Gaussian beam.

    @property
    def aperture_w(self) -> float:
        """The radius of its Gaussian beam at the aperture, in mm."""
        return self.w_per_size * getattr(self, self.size_key)

    @property
    def aperture_curvature(self) -> float:
        """The curvature of its phase front at the aperture, in 1/mm."""
        return 0.0

    @property
    def length_key(self) -> str | None:
        """The key that gives its flare. Without one, a match cannot change its phase front."""
        return None

    @property
    def beam_fault(self) -> str:
        """A message on why its Gaussian beam may not be that of its whole field; empty if it is."""
        return ""

    def doubts(self, frequencies: Sequence[float]) -> list[str]:
        """Messages on why its whole field may not be true in a band."""
        return []

    def with_curvature(self, curvature: float) -> Self:
        """A copy with another curvature at its aperture, in 1/mm, if it has a `length_key`."""
        return self

    # Its whole field.

    def aperture_field(self) -> ApertureField:
        """The whole field in its aperture, in its `launch_frame`."""
        radius = GAUSSIAN_REACH * self.aperture_w
        return RoundAperture(radius=radius, shape=gaussian_shape, curvature=self.aperture_curvature)

    def usable_field(self) -> ApertureField:
        """The aperture field, or its Gaussian beam alone if there is a `beam_fault`."""
        return Feed.aperture_field(self) if self.beam_fault else self.aperture_field()

    def with_best_beam(self) -> Self:
        """The feed with the Gaussian beam that holds the most of its power. It may be this very one."""
        return self

    def field(self) -> modes.FeedField:
        """The whole field as beam modes, which give it anywhere along the beam."""
        return modes.gaussian_field()

    @staticmethod
    def launch_frame(site: Site, polarisation: float) -> Frame:
        """The frame with z along the beam that it sends, and x along its electric field."""
        forward = site.incoming if site.looks_on else scale(site.incoming, -1)
        electric = turn(site.axis, forward, math.radians(polarisation))
        return Frame.of(site.position, cross(forward, electric), forward)

    def remarks(self, site: Site) -> list[str]:
        return ["An ideal Gaussian beam, with no cross-polar of its own"]

    # Its body.

    @property
    def length(self) -> float:
        """The distance from the aperture to the mixer block, in mm."""
        return self.aperture or 0.0

    def bodies(self, site: Site) -> list[Solid]:
        solids = self._cone(site)
        if self.block:
            half = self.block / 2
            end = self.length + (self.block_length or self.block)
            ends = (half, half, self.length), (half, half, end)
            solids.append(Frustum(f"{self.name} block", self.name, self._body_frame(site), *ends))
        return solids

    def _cone(self, site: Site) -> list[Solid]:
        """Its solids in front of the mixer block."""
        return super().bodies(site)

    def _body_frame(self, site: Site, further: float = 0.0) -> Frame:
        """The frame with z out of its back, and y `further` degrees past its electric field."""
        launch = self.launch_frame(site, (self.polarisation or 0.0) + further)
        return Frame.of(site.position, launch.axis(0), vector(-launch.axes[2]))


@record_type
class Horn(Feed):
    """A flared feed, whose phase front at the aperture is centred on its apex."""

    is_ideal = False
    factor_base: ClassVar[float] = 1.0  # the share of its aperture that `beam_factor` multiplies
    caveats: ClassVar[tuple[str, ...]] = ()
    widest_band: ClassVar[float] = 2.0  # as a ratio; past an octave, its waveguide carries other modes
    optical_keys = ("diameter", "side", "width", "height", "slant_length", "axial_length", "beam_factor")

    slant_length: float | None = size("From the apex to the aperture's edge; or give axial_length", None)
    axial_length: float | None = size("From the apex to the aperture's centre; or give slant_length", None)
    wall: float = number("The metal around the cone", "mm", 0, LONGEST, 1.0)
    beam_factor: float | None = number(
        "w at the aperture over its radius, side or width; by default the best fit", "", 0.1, 2, None
    )

    @classmethod
    def starting_keys(cls, w: float) -> dict[str, Any]:
        sizes = {key: max(round(value, 3), SMALLEST) for key, value in cls.sizes_for(w).items()}
        return sizes | {"slant_length": 4 * sizes[cls.size_key]}

    def check(self) -> None:
        if (self.slant_length is None) == (self.axial_length is None):
            raise self.refusal("give either slant_length or axial_length")
        if self.slant_length is not None and self.slant_length <= self.aperture / 2:
            raise self.refusal(
                f"slant_length ({self.slant_length:g} mm) must be longer than the aperture's radius, "
                f"which is half its {self.size_key} ({self.aperture / 2:g} mm)"
            )

    def defaults(self, site: Site, frequency: float) -> dict[str, float]:
        return super().defaults(site, frequency) | {
            "slant_length": self.slant,
            "axial_length": self.length,
            "beam_factor": self.best_w / (self.factor_base * self.aperture),
        }

    def model_limit(self, frequencies: Sequence[float], wavelength: float) -> ModelLimit | None:
        ratio = max(frequencies) / min(frequencies)
        if ratio <= self.widest_band:
            return None
        words = (
            f"The band spans {ratio:.2f} to 1, and a horn of this kind keeps its "
            f"field over about {self.widest_band:g} to 1. "
            f"The figures take that of {self.name} as ideal throughout"
        )
        remedy = "List only the frequencies of one horn's band"
        return ModelLimit(f"too wide a band for {self.name}", words, remedy, is_grave=False)

    @property
    def aperture(self) -> float:
        return getattr(self, self.size_key)

    @property
    def slant(self) -> float:
        """The distance from the apex to the aperture's edge, in mm."""
        return self.slant_length or horns.slant_length(self.length, self.aperture / 2)

    @property
    def length(self) -> float:
        return self.axial_length or horns.axial_length(self.slant, self.aperture / 2)

    @property
    def best_w(self) -> float:
        """The radius at the aperture, in mm, of the Gaussian beam that holds the most of its power."""
        return self.w_per_size * self.aperture

    @property
    def aperture_w(self) -> float:
        return self.beam_factor * self.factor_base * self.aperture if self.beam_factor else self.best_w

    @property
    def aperture_curvature(self) -> float:
        return 1 / self.slant

    @property
    def length_key(self) -> str:
        return "axial_length" if self.axial_length else "slant_length"

    def with_curvature(self, curvature: float) -> Self:
        """A copy with another curvature, whose length is given by the same key if it can be."""
        slant = 1 / curvature
        if self.axial_length is not None and slant > self.aperture / 2:
            return replace(self, axial_length=horns.axial_length(slant, self.aperture / 2))
        return replace(self, slant_length=slant, axial_length=None)

    def with_best_beam(self) -> Self:
        return replace(self, beam_factor=None) if self.beam_factor else self

    def field(self) -> modes.FeedField:
        best = self._best_field()
        return modes.RebasedField(best, self.best_w / self.aperture_w) if self.beam_factor else best

    def _best_field(self) -> modes.FeedField:
        """The whole field as beam modes, in units of `best_w`."""
        return modes.gaussian_field()

    def remarks(self, site: Site) -> list[str]:
        field = self.aperture_field()
        share = field.gaussian_share(self.aperture_w)
        best = f" (at best {100 * field.gaussian_share(self.best_w):.1f} %)" if self.beam_factor else ""
        lines = [
            f"Gaussian share {100 * share:.1f} %{best}",
            f"Its own cross-polar {100 * field.cross_polar_share():.1f} %",
        ]
        if share < _LOW_GAUSSIAN_SHARE:
            lines.append(f"The coupling shown leaves out the other {100 * (1 - share):.1f} % of its power")
        return [*lines, *self.caveats]

    def profile(self, wavelength: float) -> Profile:
        return ((0, 0), (self.aperture / 2 + self.wall, 0), (self.wall, self.length), (0, self.length))

    def hollow(self, body: Solid) -> Solid:
        """Its flare, which stops just short of the apex, since the waveguide is not designed here."""
        depth = (1 - _UNCUT) * self.length
        if isinstance(body, Frustum):
            half_x, half_y = (half - self.wall for half in body.ends[0][:2])
            mouth = (half_x, half_y, 0)
            throat = (_UNCUT * half_x, _UNCUT * half_y, depth)
            return Frustum(self.name, self.name, body.frame, mouth, throat)
        radius = self.aperture / 2
        return Lathe(
            self.name, self.name, body.frame, ((0, 0), (radius, 0), (_UNCUT * radius, depth), (0, depth))
        )

    def _pyramid(self, frame: Frame, width: float, height: float) -> list[Solid]:
        mouth = (width / 2 + self.wall, height / 2 + self.wall, 0)
        throat = max(self.wall, SMALLEST)
        return [Frustum(self.name, self.name, frame, mouth, (throat, throat, self.length))]
