"""What would lessen each kind of loss, and the edit that does so where there is one."""

from layout_gui.analysis.finding import Remedy
from layout_gui.design.elements import Element
from layout_gui.design.model import Design

_ADVICE = {
    "ohmic": "Fewer mirrors, or colder ones, would lose less",
    "roughness": "A finer finish would scatter less",
    "absorption": "A thinner part, or a material with a lower loss tangent, would absorb less",
    "reflection": "Coated or grooved faces would not reflect",
    "offset": "A smaller tilt, or a thinner slab, would move the beam less",
    "truncation": "A wider opening would pass more",
    "cross_polar": "Smaller bends, or mirrors that cancel each other, would make less",
    "distortion": "Smaller bends, or longer focal lengths, would distort less",
    "polarisation": "Turning the feed to suit would end that",
    "splitter": "Another reflectance would leave this path more",
}


def for_loss(design: Design, part: str, kind: str) -> Remedy:
    """The remedy for one term of a budget."""
    if kind == "aberration":
        return reshaping(design.element(part))
    words = _ADVICE.get(kind, f"Look at the keys of {part}")
    if kind == "reflection" and not getattr(design.find(part), "made", False):
        return Remedy(words, f"Give {part} matched faces", {part: {"matched": True}})
    return Remedy(words)


def reshaping(mirror: Element) -> Remedy:
    """The remedy for a mirror whose foci are far from the beam's."""
    if getattr(mirror, "sky_focus", None) is None or mirror.made:
        return Remedy("A smaller bend, or a mirror that is cut for this beam, would lose less")
    return Remedy(
        "Clearing its sky_focus gives it the beam's own foci",
        f"Shape {mirror.name} to the beam",
        {mirror.name: {"sky_focus": None}},
    )
