"""Surfaces that stand askew in the beam: mirrors, grids and splitters."""

import math
from typing import Any, ClassVar, Self

from layout_gui.design.elements.base import Element, Fault, Passage, Site, focal_length_key, roughness_key
from layout_gui.design.keys import LONGEST, key, number, record_type, size
from layout_gui.design.substances import Metallic
from layout_gui.geometry.bodies import Solid
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.shapes.slabs import Blank, Slab
from layout_gui.geometry.vectors import along, scale
from layout_gui.optics import losses
from layout_gui.optics.conics import Conic

BEND_LIMIT = 170.0  # degrees, to either side
# The keys that make a new mirror a block with a flat back.
NEW_BLOCK: dict[str, Any] = {"blank": "ellipse", "margin": 1.0, "thickness": 4.0}


@record_type
class Fold(Metallic, Element):
    """An element with a reflecting plane or surface, which its bend and roll aim."""

    ahead: ClassVar[float] = 0.0  # the share of its thickness that lies in front of where the ray meets it

    bend: float = number(
        "Angle between the two beams, twice the incidence; clockwise is positive",
        "°",
        -BEND_LIMIT,
        BEND_LIMIT,
    )
    diameter: float = size("The aperture as the beam sees it")
    roll: float = number("Turns the fold about the incoming ray", "°", -360, 360, 0.0)
    thickness: float = size("Along the normal", 3.0)
    roughness: float | None = roughness_key()

    @classmethod
    def starting_keys(cls, w: float) -> dict[str, Any]:
        return super().starting_keys(w) | {"bend": 90.0}

    def defaults(self, site: Site, frequency: float) -> dict[str, float]:
        return {"roughness": 1000 * losses.usual_roughness(frequency, dielectric=False)}

    @property
    def fold_angle(self) -> float:
        return self.bend

    @property
    def twist(self) -> float:
        return self.roll

    @property
    def piece(self) -> Blank:
        """The blank that its body is cut from."""
        return Blank(self.thickness)

    def bodies(self, site: Site) -> list[Solid]:
        origin = along(site.position, site.normal, self.ahead * self.thickness)
        # With this y, the frame's x leans toward the outgoing ray for either sign of the bend.
        frame = Frame.of(origin, scale(site.axis, 1 if self.bend >= 0 else -1), site.normal)
        quadric = site.conic.quadric if site.conic else None
        return [Slab(self.name, frame, self.diameter, math.cos(self.incidence), quadric, self.piece)]

    def shape_fault(self, body: Solid) -> Fault | None:
        if not isinstance(body, Slab) or body.quadric is None or body.quadric.least_reach >= body.extent:
            return None
        reach = body.quadric.least_reach
        message = (
            f"The surface of {self.name} turns back, and clips its edge at a diameter of {2 * reach:.1f} mm"
        )
        return Fault(reach - body.extent, message)

    def _metal_losses(self, passage: Passage) -> dict[str, Any]:
        rms = None if self.roughness is None else self.roughness / 1000
        return {
            "ohmic": losses.ohmic(passage.frequency, passage.temperature),
            "roughness": losses.mirror_roughness(passage.frequency, rms),
        }


@record_type
class Mirror(Fold):
    """A fold that turns its own path. By default a curved one is the conic that suits its beam."""

    stem = "M"
    reflects = True

    thickness: float = size("Along the normal; of a block, where it is thinnest", 3.0)
    blank: str = key(
        "choice",
        "A block with a flat back and this outline; or a shell, whose back follows its face",
        "shell",
        choices=("ellipse", "rectangle", "shell"),
        aliases=(("elliptical", "ellipse"), ("rectangular", "rectangle")),
    )
    margin: float = number("Of the blank, round the optical surface", "mm", 0, LONGEST, 0.0)

    @classmethod
    def starting_keys(cls, w: float) -> dict[str, Any]:
        return super().starting_keys(w) | NEW_BLOCK

    @property
    def piece(self) -> Blank:
        return Blank(self.thickness, self.margin, self.blank == "rectangle", self.blank != "shell")

    def remarks(self, site: Site) -> list[str]:
        slab = self.bodies(site)[0]
        if not (isinstance(slab, Slab) and slab.blank.flat_back):
            return []
        return [
            f"Blank {2 * slab.halves[0]:.1f} × {2 * slab.halves[1]:.1f} × {slab.sag + self.thickness:.1f} mm"
        ]

    def surface(self, sky_curvature: float) -> Conic | None:
        return Conic(1 / self.power, sky_curvature, self.incidence) if self.power else None

    @property
    def follows_beam(self) -> bool:
        return bool(self.power)

    def losses(self, passage: Passage) -> dict[str, Any]:
        return self._metal_losses(passage)


@record_type
class Ellipsoid(Mirror):
    """A curved mirror, whose conic follows from its focal length and its focus on the sky's side."""

    kind = "ellipsoid"
    title = "Curved mirror"
    optical_keys = (*Mirror.optical_keys, "sky_focus")

    focal_length: float = focal_length_key("Negative is convex")
    sky_focus: float | None = focal_length_key(
        "To the focus on the sky side; by default the beam's own", None
    )

    @classmethod
    def starting_keys(cls, w: float) -> dict[str, Any]:
        keys = super().starting_keys(w)
        return keys | {"bend": 45.0, "focal_length": 2 * keys["diameter"]}

    def defaults(self, site: Site, frequency: float) -> dict[str, float]:
        return super().defaults(site, frequency) | ({"sky_focus": site.conic.sky_focus} if site.conic else {})

    @property
    def adaptive_keys(self) -> tuple[str, ...]:
        return ("sky_focus",) if self.follows_beam else ()

    @property
    def power(self) -> float:
        return 1 / self.focal_length

    def refocused(self, power: float) -> Self:
        return self.changed({"focal_length": 1 / power, "sky_focus": None})

    def surface(self, sky_curvature: float) -> Conic:
        return Conic(
            self.focal_length, 1 / self.sky_focus if self.sky_focus else sky_curvature, self.incidence
        )

    @property
    def follows_beam(self) -> bool:
        return self.sky_focus is None


@record_type
class Paraboloid(Mirror):
    """An off-axis paraboloid, whose rays are parallel on one side."""

    kind = "paraboloid"
    title = "Paraboloid mirror"
    optical_keys = (*Mirror.optical_keys, "collimated")

    focal_length: float = focal_length_key("From where the ray meets it to its focus; negative is convex")
    collimated: str = key("choice", "The side on which its rays are parallel", "sky", choices=("sky", "feed"))

    @classmethod
    def starting_keys(cls, w: float) -> dict[str, Any]:
        return Ellipsoid.starting_keys(w)

    @property
    def power(self) -> float:
        return 1 / self.focal_length

    def surface(self, sky_curvature: float) -> Conic:
        return Conic(self.focal_length, 0.0 if self.collimated == "sky" else self.power, self.incidence)

    @property
    def follows_beam(self) -> bool:
        return False

    def remarks(self, site: Site) -> list[str]:
        parent = self.focal_length * math.cos(self.incidence) ** 2
        off_axis = self.focal_length * math.sin(2 * self.incidence)
        return [
            f"Parent focal length {parent:.3f}, {abs(off_axis):.3f} mm off its axis",
            *super().remarks(site),
        ]


@record_type
class Flat(Mirror):
    kind = "flat"
    title = "Flat mirror"


@record_type
class Divider(Fold):
    """A fold that its own path goes straight through. Its bend and roll aim the reflected branch."""

    look = "divider"
    ahead = 0.5

    thickness: float = size("Of its frame, half on either side", 1.0)


@record_type
class Grid(Divider):
    """A wire grid, which reflects the polarisation along its wires and passes the other."""

    kind = "grid"
    title = "Wire grid"
    stem = "grid"
    usual_side = "sky"
    polarises = True

    def losses(self, passage: Passage) -> dict[str, Any]:
        factors = {"ohmic": losses.GRID_OHMIC_FACTOR, "roughness": losses.GRID_ROUGHNESS_FACTOR}
        metal = self._metal_losses(passage) if passage.reflected else {}
        return {kind: factors[kind] * loss for kind, loss in metal.items()}


@record_type
class Splitter(Divider):
    """A beam splitter, which reflects a fixed share of the power in any polarisation."""

    kind = "splitter"
    title = "Beam splitter"
    stem = "splitter"
    usual_side = "feed"

    reflectance: float = number("The share of the power that it reflects", "", 0, 1, 0.07)

    @property
    def reflectivity(self) -> float:
        return self.reflectance

    def losses(self, passage: Passage) -> dict[str, Any]:
        return {"splitter": 1 - self.reflectance if passage.reflected else self.reflectance}
