"""What format 1 knows. This table never grows: whatever is added to a design needs a later format."""

from typing import Any

from layout_gui.design.parsing.quantities import is_plain_arithmetic

_DESIGN = (
    "name frequencies source notes min_clearance shift_tolerance turn_tolerance "
    "telescope entry cartridge plate element branch keepout"
)
_ELEMENT = "name kind distance min_clearance temperature shift_tolerance turn_tolerance"
_FOLD = f"{_ELEMENT} bend roll diameter thickness roughness"
_FEED = f"{_ELEMENT} block block_length"
_HORN = f"{_FEED} slant_length axial_length wall"
_KEEPOUT = "name kind view x y z depth"

# The keys and nested tables of each table and kind.
KEYS = {
    ("design", ""): f"{_DESIGN} format configuration",
    ("configuration", ""): f"{_DESIGN} title",
    ("telescope", ""): "secondary_diameter focus_distance edge_taper",
    ("entry", ""): "x y z tilt to_secondary",
    ("cartridge", ""): "diameter floor top ceiling",
    (
        "plate",
        "",
    ): "name x y z thickness hole material material_thickness min_clearance temperature extra_hole",
    ("extra_hole", ""): "name x y diameter",
    ("branch", ""): "name from shares twin min_clearance element",
    ("element", "flat"): _FOLD,
    ("element", "ellipsoid"): f"{_FOLD} focal_length sky_focus",
    ("element", "grid"): _FOLD,
    ("element", "splitter"): f"{_FOLD} reflectance",
    ("element", "lens"): f"{_ELEMENT} focal_length diameter thickness material roughness",
    ("element", "stop"): f"{_ELEMENT} diameter width thickness",
    ("element", "corrugated_horn"): f"{_HORN} diameter",
    ("element", "diagonal_horn"): f"{_HORN} side",
    ("element", "gaussian"): f"{_FEED} waist diameter",
    ("keepout", "box"): f"{_KEEPOUT} width height angle",
    ("keepout", "cylinder"): f"{_KEEPOUT} diameter",
    ("keepout", "outline"): f"{_KEEPOUT} shape angle",
}
CHOICES = {"material": ("hdpe", "ptfe", "zitex"), "shares": ("sky", "feed"), "view": ("folded", "top")}
_TEXTS = ("name", "title", "kind", "source", "notes", "from", "shape", "twin")


def reads_value(name: str, value: Any) -> bool:
    """Whether format 1 reads a single value of a key that it knows, and reads it rightly."""
    if name in CHOICES:
        return str(value).strip().lower() in CHOICES[name]
    if isinstance(value, str) and name not in _TEXTS:
        return is_plain_arithmetic(value, "GHz" if name == "frequencies" else "mm")
    return True
