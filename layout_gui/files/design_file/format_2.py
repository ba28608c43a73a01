"""What format 2 knows. This table never grows: whatever is added to a design needs a later format."""

from typing import Any

_DESIGN = (
    "name frequencies design_frequency source notes min_clearance min_gap metal contraction "
    "datum_x datum_y datum_z shift_tolerance turn_tolerance pointing_budget "
    "telescope unused_telescope entry cartridge title_block plate enclosure element branch keepout"
)
_TELESCOPE = "secondary_diameter focus_distance edge_taper primary_diameter surface_error blockage"
_DIELECTRIC = "material index loss_tangent matched"
_GLAZING = f"{_DIELECTRIC} material_thickness"
_BARRIER = "name x y z tilt azimuth thickness metal min_clearance temperature contraction"
_ENCLOSURE = f"{_BARRIER} kind height port"
_ELEMENT = (
    "name kind distance made anchored min_clearance temperature contraction shift_tolerance turn_tolerance"
)
_FOLD = f"{_ELEMENT} metal bend roll diameter thickness roughness"
_MIRROR = f"{_FOLD} blank margin"
_FEED = f"{_ELEMENT} metal polarisation block block_length"
_HORN = f"{_FEED} slant_length axial_length wall beam_factor"
_PATTERN = f"{_FEED} file w front_radius frequency unit conjugate set ahead e_plane diameter body_length"
_KEEPOUT = "name kind x y z"
_EXTRUSION = f"{_KEEPOUT} view depth"

# The keys and nested tables of each table and kind.
KEYS = {
    ("design", ""): f"{_DESIGN} format configuration",
    ("configuration", ""): f"{_DESIGN} title",
    ("telescope", ""): _TELESCOPE,
    ("unused_telescope", ""): _TELESCOPE,
    ("entry", ""): "x y z tilt azimuth to_secondary",
    ("cartridge", ""): "diameter floor top ceiling",
    ("title_block", ""): "owner number revision author approver date",
    ("plate", ""): f"{_BARRIER} {_GLAZING} hole width length diameter extra_hole",
    ("extra_hole", ""): f"name x y diameter {_GLAZING}",
    ("enclosure", "box"): f"{_ENCLOSURE} width length",
    ("enclosure", "cylinder"): f"{_ENCLOSURE} diameter",
    ("port", ""): f"name face diameter u v azimuth {_GLAZING}",
    ("branch", ""): "name from shares twin min_clearance element",
    ("element", "flat"): _MIRROR,
    ("element", "ellipsoid"): f"{_MIRROR} focal_length sky_focus",
    ("element", "paraboloid"): f"{_MIRROR} focal_length collimated",
    ("element", "grid"): _FOLD,
    ("element", "splitter"): f"{_FOLD} reflectance",
    ("element", "lens"): f"{_ELEMENT} {_DIELECTRIC} focal_length diameter thickness zoned roughness",
    ("element", "window"): f"{_ELEMENT} {_DIELECTRIC} diameter thickness tilt roll",
    ("element", "stop"): f"{_ELEMENT} metal diameter width thickness",
    ("element", "corrugated_horn"): f"{_HORN} diameter",
    ("element", "conical_horn"): f"{_HORN} diameter",
    ("element", "potter_horn"): f"{_HORN} diameter",
    ("element", "diagonal_horn"): f"{_HORN} side",
    ("element", "rectangular_horn"): f"{_HORN} width height",
    ("element", "gaussian"): f"{_FEED} waist diameter",
    ("element", "pattern"): _PATTERN,
    ("keepout", "box"): f"{_EXTRUSION} width height angle",
    ("keepout", "cylinder"): f"{_EXTRUSION} diameter",
    ("keepout", "outline"): f"{_EXTRUSION} shape angle",
    ("keepout", "model"): f"{_KEEPOUT} file turn_x turn_y turn_z unit left_out",
}
# The choices whose lists can grow, with every word for them, in small letters.
CHOICES = {
    "material": (
        *("hdpe", "ptfe", "zitex", "pfa", "rexolite", "tpx", "polypropylene", "quartz", "silicon", "mylar"),
        *("crystal quartz", "polyethylene", "pp", "si", "teflon"),
    ),
    "metal": (
        *("aluminium", "copper", "stainless", "invar", "brass"),
        *("aluminum", "al", "cu", "stainless steel"),
    ),
}


def reads_value(name: str, value: Any) -> bool:
    """Whether format 2 reads a single value of a key that it knows."""
    return name not in CHOICES or str(value).strip().lower().replace("_", " ") in CHOICES[name]
