"""Elements that the beam goes straight through: lenses, windows and stops."""

import math
from collections.abc import Sequence
from typing import Any

from layout_gui.design.elements.base import (
    Element,
    Fault,
    ModelLimit,
    Passage,
    Site,
    focal_length_key,
    roughness_key,
)
from layout_gui.design.keys import key, number, record_type, size
from layout_gui.design.substances import Metallic, Transparent, material_key
from layout_gui.geometry.bodies import Solid
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.shapes.lathes import Lathe, Profile, ring_profile
from layout_gui.geometry.vectors import turn
from layout_gui.optics import beam, dielectrics, lenses, losses
from layout_gui.optics.dielectrics import DielectricSlab

THINNEST_LENS = 1.0  # mm, at its edge or at its centre, where no thickness is given
# Both methods take a lens as thin. These are thicknesses over the focal length: from the first on its edge
# taper is off by some tenths of a dB, and from the second on its efficiency by several points.
_NO_LONGER_THIN = 0.1
_FAR_FROM_THIN = 0.35
_CHORDS_PER_ROOT_BULGE = 2.5  # per √mm; enough chords to stay within 0.02 mm of a face
_MOST_CHORDS = 40  # in the profile of one face
_MOST_ZONE_ERROR = 0.125  # of a wave


@record_type
class Dielectric(Transparent, Element):
    """A transparent element. It absorbs as its thickest part does, and unmatched faces reflect."""

    look = "lens"

    def check(self) -> None:
        super().check()
        if not self.is_filled:
            raise self.refusal("give a material, or else index and loss_tangent")

    @property
    def material_name(self) -> str:
        return self.substance_name

    def defaults(self, site: Site, frequency: float) -> dict[str, float]:
        return self.substance_defaults | {"thickness": self.thickest(site.wavelength) or 0}

    def losses(self, passage: Passage) -> dict[str, Any]:
        thickness = self.thickest(passage.made_for) or 0
        absorbed = {"absorption": dielectrics.absorption(passage.frequency, self.substance, thickness)}
        reflected = dielectrics.lens_reflection(self.substance.refractive_index)
        return absorbed if self.matched else absorbed | {"reflection": reflected}


@record_type
class Lens(Dielectric):
    """A dielectric lens, which the optics treat as thin."""

    kind = "lens"
    title = "Lens"
    stem = "lens"

    focal_length: float = focal_length_key("Negative diverges")
    diameter: float = size("The aperture")
    thickness: float | None = size("Where it is thickest; by default what its curvature needs", None)
    zoned: bool = key("flag", "Stepped by whole waves, so that it can be thin", False)
    material: str = material_key("What it is made of", "HDPE")
    roughness: float | None = roughness_key()

    def defaults(self, site: Site, frequency: float) -> dict[str, float]:
        return super().defaults(site, frequency) | {
            "roughness": 1000 * losses.usual_roughness(frequency, dielectric=True)
        }

    @property
    def adaptive_keys(self) -> tuple[str, ...]:
        return ("thickness",) if self.zoned and self.thickness is None else ()

    def losses(self, passage: Passage) -> dict[str, Any]:
        rms = None if self.roughness is None else self.roughness / 1000
        scattered = losses.lens_roughness(passage.frequency, self.substance.refractive_index, rms)
        return super().losses(passage) | {"roughness": scattered}

    @classmethod
    def starting_keys(cls, w: float) -> dict[str, Any]:
        keys = super().starting_keys(w)
        return keys | {"focal_length": 2 * keys["diameter"]}

    @property
    def power(self) -> float:
        return 1 / self.focal_length

    @property
    def bulge(self) -> float:
        """The thickness at its centre less that at its edge, in mm, if it is not zoned."""
        return lenses.bulge(self.focal_length, self.diameter, self.substance.refractive_index)

    def thickest(self, wavelength: float) -> float:
        if self.thickness is not None:
            return self.thickness
        step = lenses.zone_step(wavelength, self.substance.refractive_index)
        return THINNEST_LENS + min(abs(self.bulge), step if self.zoned else math.inf)

    def shape_fault(self, body: Solid) -> Fault | None:
        needed = abs(self.bulge)
        if self.zoned or self.thickness is None or self.thickness >= needed:
            return None
        message = f"{self.name} is {self.thickness:g} mm thick, and its curvature needs over {needed:.1f} mm"
        return Fault(self.thickness - needed, f"{message}. Clear its thickness, or mark it as zoned")

    def model_limit(self, frequencies: Sequence[float], wavelength: float) -> ModelLimit | None:
        steps = int(abs(self.bulge) / lenses.zone_step(wavelength, self.substance.refractive_index))
        if self.zoned and steps:
            worst = max(frequencies, key=lambda each: abs(wavelength / beam.wavelength(each) - 1))
            error = steps * abs(wavelength / beam.wavelength(worst) - 1)
            lag = f"At {worst:g} GHz its outer zone is {error:.2f} waves out of phase, and its steps"
            subject = lag if round(error, 2) else "Its steps"
            words = f"{self.name} is zoned. {subject} cast shadows; no figure counts that"
            remedy = "A narrower band, or a lens that is not zoned, would come nearer to the figures"
            return ModelLimit(f"{self.name} is zoned", words, remedy, error > _MOST_ZONE_ERROR)
        thickness = max(self.thickest(wavelength), 0 if self.zoned else abs(self.bulge))
        if thickness <= _NO_LONGER_THIN * abs(self.focal_length):
            return None
        words = (
            f"{self.name} is {thickness:.0f} mm thick at a focal length of {self.focal_length:.0f} mm, "
            "but the figures are those of a thin lens"
        )
        remedy = f"They hold up to {_NO_LONGER_THIN:g} focal lengths; a smaller or a weaker lens is thinner"
        is_grave = thickness > _FAR_FROM_THIN * abs(self.focal_length)
        return ModelLimit(f"{self.name} is not thin", words, remedy, is_grave)

    def curved_faces(self, wavelength: float) -> tuple[float, float] | None:
        """The thickness at its centre and its edge in mm; None if it is zoned or too thin to be curved."""
        thickest = self.thickest(wavelength)
        centre = thickest + min(self.bulge, 0)
        return None if self.zoned or abs(self.bulge) >= thickest else (centre, centre - self.bulge)

    def profile(self, wavelength: float) -> Profile:
        radius = self.diameter / 2
        thickest = self.thickest(wavelength)
        if (faces := self.curved_faces(wavelength)) is None:
            return ring_profile(0, radius, -thickest / 2, thickest / 2)
        centre = faces[0]
        chords = min(math.ceil(_CHORDS_PER_ROOT_BULGE * math.sqrt(abs(self.bulge))), _MOST_CHORDS)
        shares = [step / chords for step in range(chords + 1)]
        face = [(radius * share, (centre - self.bulge * share**2) / 2) for share in shares]
        return (*((r, -z) for r, z in face), *reversed(face))


@record_type
class Window(Dielectric):
    """A flat disc, whose middle lies at its distance."""

    kind = "window"
    title = "Window or filter"
    stem = "window"
    seals = True
    optical_keys = ("diameter", "thickness")

    diameter: float = size("Of the disc")
    thickness: float = size("Along its normal")
    tilt: float = number("Of its normal from the ray; clockwise is positive", "°", -80, 80, 0.0)
    roll: float = number("Turns the tilt about the ray", "°", -360, 360, 0.0)

    @classmethod
    def starting_keys(cls, w: float) -> dict[str, Any]:
        return super().starting_keys(w) | {"thickness": 1.0, "material": "HDPE"}

    @property
    def aperture(self) -> float:
        """The diameter in mm, foreshortened by the tilt."""
        return self.diameter * math.cos(self.incidence)

    @property
    def twist(self) -> float:
        return self.roll

    @property
    def incidence(self) -> float:
        return math.radians(abs(self.tilt))

    @property
    def medium(self) -> DielectricSlab:
        return DielectricSlab(self.substance, self.thickness, self.incidence, self.matched)

    def profile(self, wavelength: float) -> Profile:
        return ring_profile(0, self.diameter / 2, -self.thickness / 2, self.thickness / 2)

    def bodies(self, site: Site) -> list[Solid]:
        frame = Frame.of(site.position, site.axis, turn(site.incoming, site.axis, math.radians(self.tilt)))
        return [Lathe(self.name, self.name, frame, self.profile(site.wavelength))]

    def remarks(self, site: Site) -> list[str]:
        return [f"Moves the focus by {self.shortening:.3f} mm"]

    def losses(self, passage: Passage) -> dict[str, Any]:
        """No losses of its own, since its `medium` brings them all."""
        return {}


@record_type
class Stop(Metallic, Element):
    """A metal ring, whose opening cuts off the edge of the beam."""

    kind = "stop"
    title = "Stop"
    stem = "stop"

    diameter: float = size("The opening")
    width: float = size("Of its ring", 3.0)
    thickness: float = size("Of its ring", 1.0)

    def profile(self, wavelength: float) -> Profile:
        inner = self.diameter / 2
        return ring_profile(inner, inner + self.width, -self.thickness / 2, self.thickness / 2)
