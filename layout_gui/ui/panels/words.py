"""What the inspector calls each key, and the groups in which it folds the rarely used ones away."""

from layout_gui.design.barriers import Barrier, Glazed
from layout_gui.design.elements import Element
from layout_gui.design.keys import Key, Record
from layout_gui.design.model import Branch, Design, Telescope

_WORDS = {
    **{name: name for name in "xyz"},
    "u": "Off centre, across",
    "v": "Off centre, up",
    "from": "Starts at",
    "shares": "Joins the side of",
    "twin": "Twin of its parent",
    "sky_focus": "Focus on the sky side",
    "collimated": "Parallel rays to the",
    "block": "Mixer block",
    "hole": "Hole diameter",
    "index": "Refractive index",
    "matched": "Matched faces",
    "material_thickness": "Window thickness",
    "made": "Already made",
    "min_clearance": "Least clearance",
    "min_gap": "Least gap",
    "focus_distance": "Secondary to focus",
    "to_secondary": "To the secondary",
    "turn_x": "Turn about x",
    "turn_y": "Turn about y",
    "turn_z": "Turn about z",
    "datum_x": "Datum at x",
    "datum_y": "Datum at y",
    "datum_z": "Datum at z",
    "w": "w at the aperture",
    "conjugate": "Other sign of phase",
    "ahead": "Ahead of the aperture",
    "e_plane": "Electric field along",
    "cross_polar": "Cross-polar, at most",
    "aperture_efficiency": "Efficiency, at least",
    "loss": "Loss, at most",
    "noise": "Noise, at most",
    "beam_squint": "Squint, at most",
    "left_out": "Parts that count",
    "holds": "Elements that it holds",
}
_LIMITS = "min_clearance temperature shift_tolerance turn_tolerance pointing_budget"
# The first class that a record belongs to decides. A key that must be given is never folded away.
_GROUPS: dict[type[Record], dict[str, str]] = {
    Element: {
        "Beam": "polarisation beam_factor",
        "How the pattern is read": "frequency unit conjugate set ahead e_plane",
        "Surface": "sky_focus roughness index loss_tangent matched zoned",
        "Body": "thickness blank margin width wall body_length block block_length",
        "Metal and contraction": "metal contraction",
        "Made or anchored": "made anchored",
        "Limits and tolerances": _LIMITS,
    },
    Barrier: {
        "Size and direction": "width length diameter tilt azimuth",
        "Window or filter": "material material_thickness index loss_tangent matched",
        "Metal and contraction": "metal contraction",
        "Limits": _LIMITS,
    },
    Glazed: {"Window or filter": "material material_thickness index loss_tangent matched"},
    Design: {
        "Metal and datum": "metal contraction datum_x datum_y datum_z",
        "Tolerances": "shift_tolerance turn_tolerance pointing_budget",
        "Source and notes": "source notes",
    },
    Branch: {"Its own requirements": "cross_polar aperture_efficiency loss noise beam_squint"},
    Telescope: {"Antenna": "primary_diameter surface_error blockage"},
}


def title_of(key: str) -> str:
    return _WORDS.get(key) or key.replace("_", " ").capitalize()


def grouped(kind: type[Record], keys: dict[str, Key]) -> dict[str, list[Key]]:
    """The keys under the title of each group. Those always in sight come first, under an empty title."""
    groups = next((listed for base, listed in _GROUPS.items() if issubclass(kind, base)), {})
    titles = {name: title for title, names in groups.items() for name in names.split()}
    by_title: dict[str, list[Key]] = {title: [] for title in ("", *groups)}
    for name, spec in keys.items():
        by_title["" if spec.required else titles.get(name, "")].append(spec)
    return {title: specs for title, specs in by_title.items() if specs}
