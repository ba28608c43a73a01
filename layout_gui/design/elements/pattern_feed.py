"""A feed that a measured or simulated pattern stands for."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self

from layout_gui.design.elements.base import Site
from layout_gui.design.elements.feeds import Feed
from layout_gui.design.keys import LONGEST, SMALLEST, DesignError, Linked, key, number, record_type, size
from layout_gui.geometry.shapes.lathes import Profile, ring_profile
from layout_gui.optics import beam, modes
from layout_gui.optics.aperture_fields import ApertureField
from layout_gui.scans.scan import UNITS, Given, suits_band

if TYPE_CHECKING:
    from layout_gui.scans.patterns import Pattern

# The keys that say how the file is read. A change to one of them fits the Gaussian beam again.
READING_KEYS = ("file", "frequency", "unit", "conjugate", "set", "ahead", "e_plane")
_FLAT = 1e-9  # 1/mm; a phase front with less curvature has no radius
_LEAST_AGREEMENT = 0.9999  # the coupling of the Gaussian beam in the design to the file's


@record_type
class PatternFeed(Linked, Feed):
    """A feed whose field is read from a file.

    Its Gaussian beam is kept in the design, so that no mirror changes unasked when the file does.
    """

    kind = "pattern"
    title = "Feed from a pattern"
    size_key = "w"
    w_per_size = 1.0
    is_ideal = False
    optical_keys = (*READING_KEYS, "w", "front_radius", "diameter", "body_length")

    w: float = size("Of the pattern's best Gaussian, at the aperture")
    front_radius: float | None = number(
        "Of that beam's phase front there; by default it is flat", "mm", -1e9, 1e9, None, least_size=SMALLEST
    )
    frequency: float | None = number("Of the pattern, if its file does not say", "GHz", 1e-3, 1e6, None)
    unit: str | None = key(
        "choice", "Of its coordinates, if its file does not say", None, choices=tuple(UNITS)
    )
    conjugate: bool = key("flag", "Its phase has the other sign: it grows along the beam", False)
    set: float | None = number("Which of the file's sets of fields; by default the first", "", 1, 1e4, None)
    ahead: float = number(
        "From the aperture to the scan's plane, or to its phase's origin", "mm", -LONGEST, LONGEST, 0.0
    )
    e_plane: str | None = key(
        "choice",
        "The pattern's axis along its electric field; by default the file's, or x",
        None,
        choices=("x", "y"),
    )
    diameter: float | None = size("Of its body, a cylinder", None)
    body_length: float | None = size("Of that body; by default its diameter", None)
    made: bool = key("flag", "Always, since no solver can change a pattern", True)

    @classmethod
    def starting_keys(cls, w: float) -> dict[str, Any]:
        raise DesignError("a pattern needs its file, so give that together with its kind")

    def check(self) -> None:
        if not self.made:
            raise self.refusal("a pattern is always made, since no solver can change it")
        if self.set is not None and self.set % 1:
            raise self.refusal("set must be a whole number")

    def pattern(self) -> "Pattern":
        """The pattern that its file holds. Raises `DesignError` if that cannot be read."""
        from layout_gui.scans import patterns  # here, so that other designs do not wait for it

        given = Given(self.frequency, self.unit, self.conjugate, int(self.set) if self.set else None)
        return patterns.of(patterns.PatternSource(self.file, given, self.ahead, self.e_plane))

    def fitted(self) -> Self:
        """A copy with the Gaussian beam that its file now gives."""
        pattern = self.pattern()
        front = float(f"{1 / pattern.curvature:.6g}") if abs(pattern.curvature) > _FLAT else None
        return replace(self, w=float(f"{pattern.w:.6g}"), front_radius=front)

    @property
    def aperture_curvature(self) -> float:
        return 1 / (self.front_radius or math.inf)

    @property
    def beam_fault(self) -> str:
        try:
            pattern = self.pattern()
        except DesignError as error:
            return f"{self.name} has only its Gaussian beam: {error}"
        wavelength = beam.wavelength(pattern.frequency)
        kept = beam.parameter(self.w, self.aperture_curvature, wavelength)
        if beam.coupling(kept, beam.parameter(pattern.w, pattern.curvature, wavelength)) >= _LEAST_AGREEMENT:
            return ""
        return (
            f"{self.name} has another Gaussian beam than its pattern now gives, "
            f"whose w is {pattern.w:.4g} mm; add the pattern again to take that"
        )

    def doubts(self, frequencies: Sequence[float]) -> list[str]:
        if self.beam_fault:
            return []
        pattern = self.pattern()
        messages = [f"The pattern of {self.name} may be untrue. {fault}" for fault in pattern.faults]
        if not suits_band(pattern.frequency, frequencies):
            messages.insert(
                0, f"The pattern of {self.name} is of {pattern.frequency:g} GHz, far from this design's band"
            )
        return messages

    def aperture_field(self) -> ApertureField:
        if fault := self.beam_fault:
            raise DesignError(fault)
        return self.pattern().aperture

    def field(self) -> modes.FeedField:
        return super().field() if self.beam_fault else self.pattern().field

    def remarks(self, site: Site) -> list[str]:
        if fault := self.beam_fault:
            return [fault]
        pattern = self.pattern()
        return [
            f"Gaussian content {100 * pattern.content:.1f} %",
            f"Its field in the aperture at {pattern.frequency:g} GHz is taken for the whole band",
            *pattern.notes,
        ]

    def defaults(self, site: Site, frequency: float) -> dict[str, float]:
        return super().defaults(site, frequency) | ({"body_length": self.diameter} if self.diameter else {})

    @property
    def aperture(self) -> None:
        """No aperture: the pattern is what has left the body, so that cuts nothing off."""

    @property
    def length(self) -> float:
        return self.body_length or self.diameter or 0.0

    def profile(self, wavelength: float) -> Profile:
        return ring_profile(0, self.diameter / 2, 0, self.length) if self.diameter else ()
