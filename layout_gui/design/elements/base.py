"""What every kind of element answers: its ray matrix, its surface, its body and its losses."""

import math
from collections.abc import Sequence
from dataclasses import MISSING, replace
from typing import Any, ClassVar, NamedTuple, Self

from layout_gui.design.keys import (
    LONGEST,
    SMALLEST,
    Named,
    clearance_key,
    key,
    number,
    record_type,
    temperature_key,
)
from layout_gui.design.substances import contraction_key
from layout_gui.geometry.bodies import Solid
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.shapes.lathes import Lathe, Profile
from layout_gui.geometry.vectors import Vector, scale
from layout_gui.optics.conics import Conic
from layout_gui.optics.dielectrics import DielectricSlab
from layout_gui.optics.ray_matrices import RayMatrix, thin_lens

KINDS: dict[str, type["Element"]] = {}  # a class that sets `kind` is listed here by that alone


class Site(NamedTuple):
    """The place of an element, as its own path meets it from the sky's side."""

    position: Vector
    incoming: Vector  # the direction of the chief ray that arrives from the sky's side
    axis: Vector  # of its fold, or else of the last one; square to the ray
    normal: Vector
    wavelength: float  # at the design frequency
    conic: Conic | None  # what its `surface` gave
    looks_on: bool  # it is a feed that starts its path, and so looks along the ray

    @property
    def frame(self) -> Frame:
        """The element's frame, with z along the ray, or out of the back of a feed."""
        return Frame.of(self.position, self.axis, scale(self.incoming, -1 if self.looks_on else 1))


class Passage(NamedTuple):
    """The conditions under which a beam meets an element, from which its losses follow."""

    frequency: Any  # in GHz; one, or an array
    temperature: float  # K
    reflected: bool
    made_for: float  # the wavelength at the design frequency


class Fault(NamedTuple):
    """A reason why an element cannot be made in the shape that its keys give."""

    margin: float  # mm; negative, by as much as it falls short
    message: str


class ModelLimit(NamedTuple):
    """A reason why neither Gaussian beams nor physical optics give an element's true figures."""

    brief: str  # a few words for a tile
    words: str  # a sentence, without its full stop
    remedy: str
    is_grave: bool  # the figures may be far off


def focal_length_key(help: str, default: Any = MISSING) -> Any:
    """A key for a signed length in mm that may not be zero."""
    return number(help, "mm", -1e9, 1e9, default, least_size=SMALLEST)


def roughness_key() -> Any:
    """An optional key for the rms error of a surface, in µm."""
    return number("Surface error, rms; by default what a workshop holds for the band", "µm", 0, 1000, None)


@record_type
class Element(Named):
    """The base of all optical elements. By default one stands square to the beam and does nothing to it."""

    table = "element"
    title: ClassVar[str]
    stem: ClassVar[str]  # a new one is named after this
    look: ClassVar[str] = "mirror"  # the layer that it is drawn on
    reflects: ClassVar[bool] = False  # its own path turns there
    usual_side: ClassVar[str] = ""  # where a branch can start at it: the side of the path that it shares
    polarises: ClassVar[bool] = False
    seals: ClassVar[bool] = False  # it is a window or a filter, and so sets an infrared load
    is_feed: ClassVar[bool] = False
    size_key: ClassVar[str] = "diameter"  # what the handle at its rim changes
    side_keys: ClassVar[tuple[str, ...]] = ()  # if it is oblong: its sizes along its body's x and y
    optical_keys: ClassVar[tuple[str, ...]] = ("diameter", "focal_length")  # those that twins share

    distance: float = number("From the element before it, or from the entry", "mm", 0, LONGEST)
    made: bool = key("flag", "It exists in metal: no drag or solver changes its shape, size or bend", False)
    anchored: bool = key("flag", "It stays where it is, and its neighbours aim at it", False)
    min_clearance: float | None = clearance_key("The least diameter of this aperture, in beam radii")
    temperature: float | None = temperature_key(
        "By default that of its shield; 4 K in a cartridge, and else 290 K"
    )
    contraction: float | None = contraction_key("From 20 °C to its temperature; by default its material's")
    shift_tolerance: float | None = number("Error of position; by default the design's", "mm", 0, 100, None)
    turn_tolerance: float | None = number("Error of angle; by default the design's", "mrad", 0, 1000, None)

    def __init_subclass__(cls) -> None:
        if vars(cls).get("kind"):
            KINDS[cls.kind] = cls

    @classmethod
    def starting_keys(cls, w: float) -> dict[str, Any]:
        """The keys of a new element, for a beam of radius `w`."""
        return {"diameter": max(math.ceil(6 * w), 1)}

    def defaults(self, site: Site, frequency: float) -> dict[str, float]:
        """The values that stand in for its own optional keys, where those are not set."""
        return {}

    @property
    def adaptive_keys(self) -> tuple[str, ...]:
        """The unset keys by which its shape follows the beam or the design frequency, until it is made."""
        return ()

    def remarks(self, site: Site) -> list[str]:
        """Short lines for the inspector, about what follows from its keys."""
        return []

    # Its place on the ray.

    @property
    def aperture(self) -> float | None:
        """The width that the beam sees, in mm."""
        return getattr(self, "diameter", None)

    @property
    def fold_angle(self) -> float | None:
        """The bend in degrees, or None if it reflects neither its own path nor a branch."""
        return None

    @property
    def twist(self) -> float:
        """Its roll about the incoming ray, in degrees."""
        return 0.0

    @property
    def incidence(self) -> float:
        """The angle of incidence in radians, which is never negative."""
        return math.radians(abs(self.fold_angle or 0)) / 2

    # Its ray matrix.

    @property
    def power(self) -> float:
        """The optical power, 1 / focal length, in 1/mm."""
        return 0.0

    @property
    def medium(self) -> DielectricSlab | None:
        """The flat dielectric that a beam passes in it, which brings its own losses."""
        return None

    @property
    def shortening(self) -> float:
        """The length by which it makes the path seem shorter, in mm, half on either side."""
        return self.medium.shortening if self.medium else 0.0

    @property
    def ray_matrix(self) -> RayMatrix:
        """Its action on a paraxial ray, in the middle of its thickness."""
        return thin_lens(self.power)

    def refocused(self, power: float) -> Self:
        """A copy with the optical power, in 1/mm, that a match has solved for."""
        keys: dict[str, Any] = {"focal_length": 1 / power}
        return replace(self, **keys)

    # Its surface.

    def surface(self, sky_curvature: float) -> Conic | None:
        """Its face, if that is curved. The beam's curvature is positive where it converges to the sky."""
        return None

    @property
    def follows_beam(self) -> bool:
        """Whether its surface is whatever suits the beam that meets it."""
        return False

    # Its body.

    def profile(self, wavelength: float) -> Profile:
        """The profile of its body of revolution, made for a wavelength in mm; empty if it has none."""
        return ()

    def bodies(self, site: Site) -> list[Solid]:
        """Its solids, placed at a site. The one that has the element's name comes first."""
        profile = self.profile(site.wavelength)
        return [Lathe(self.name, self.name, site.frame, profile)] if profile else []

    def hollow(self, body: Solid) -> Solid | None:
        """The solid that is cut out of its body for the beam. The checks ignore the cut."""
        return None

    def curved_faces(self, wavelength: float) -> tuple[float, float] | None:
        """The thickness at its centre and its edge in mm, if its faces are two like paraboloids."""
        return None

    @property
    def material_name(self) -> str | None:
        """The name of its material, or None for the design's metal."""
        return getattr(self, "metal", None)

    def thickest(self, wavelength: float) -> float | None:
        """The thickness that a list of parts gives, in mm."""
        return getattr(self, "thickness", None)

    def shape_fault(self, body: Solid) -> Fault | None:
        """The reason why it cannot be made as its keys say, if there is one."""
        return None

    def model_limit(self, frequencies: Sequence[float], wavelength: float) -> ModelLimit | None:
        """The reason why its figures in a band are not true, when it is made for `wavelength`."""
        return None

    # Its losses.

    @property
    def reflectivity(self) -> float | None:
        """The share of the power that it reflects, if that does not depend on the polarisation."""
        return None

    def losses(self, passage: Passage) -> dict[str, Any]:
        """The shares of the power that it loses, by kind of loss.

        What it cuts off or scatters is not among them, but follows from its aperture and its surface.
        """
        return {}
