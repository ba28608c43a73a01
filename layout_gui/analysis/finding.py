"""One fault of a layout."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from layout_gui.beams.envelopes import Leg
from layout_gui.geometry.vectors import Vector

ERROR = "error"
WARNING = "warning"


class Remedy(NamedTuple):
    """What would mend a fault. Where one edit does that, the editor offers it as a button."""

    words: str  # a sentence, without its full stop
    button: str = ""
    changes: Mapping[str, Mapping[str, Any]] = {}  # the attributes that it sets, by handle


@dataclass(frozen=True)
class Finding:
    """One fault of a layout. `margin` is the gap in mm, negative when violated."""

    kind: str
    severity: str
    parts: tuple[str, ...]
    margin: float
    message: str
    owners: tuple[str, ...] = field(default=(), compare=False, repr=False)  # the records to select for it
    point: Vector = field(default=(0.0, 0.0, 0.0), compare=False, repr=False)
    leg: Leg | None = field(default=None, compare=False, repr=False)
    path: str = field(default="", compare=False, repr=False)  # the one whose beam it concerns, if any
    piece: str = field(default="", repr=False)  # the part of a CAD assembly that it concerns, if any
    remedy: Remedy | None = field(default=None, compare=False, repr=False)

    @property
    def words(self) -> str:
        """The message, followed by the remedy."""
        return f"{self.message}. {self.remedy.words}" if self.remedy else self.message

    @property
    def spoils_beam(self) -> bool:
        """Whether the Gaussian beam's figures past this fault cannot be believed."""
        clips = self.kind in ("clearance", "blockage") and self.severity == ERROR
        return clips or self.kind in ("paraxial", "aberration", "pattern")

    def to_dict(self) -> dict[str, Any]:
        margin = self.margin if math.isfinite(self.margin) else None
        head = {"kind": self.kind, "severity": self.severity, "parts": list(self.parts)}
        tail = {"model_part": self.piece} if self.piece else {}
        remedy = {"remedy": self.remedy.words} if self.remedy else {}
        return head | {"margin": margin, "message": self.message} | tail | remedy


def titled(name: str, piece: str) -> str:
    """The name of a body, with that of its piece in brackets if it has one."""
    return f"{name} ({piece})" if piece else name


def millimetres(margin: float) -> str:
    """The size of a margin as text for a message, with its unit and without its sign."""
    if not math.isfinite(margin):
        return "an unknown depth"
    return f"{abs(margin):.{2 if abs(margin) < 1 else 1}f} mm"
