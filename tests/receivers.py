"""Receivers drawn at random, with every kind of part, on which the two methods are held together."""

import contextlib
import math
import random

import layout_gui
from layout_gui.design.elements import KINDS

FEEDS = ["corrugated_horn", "conical_horn", "potter_horn", "diagonal_horn", "rectangular_horn", "gaussian"]
EXTRAS = ["flat", "stop", "window", "splitter", "lens", "paraboloid"]
TELESCOPE = {"secondary_diameter": 750, "focus_distance": 6000, "edge_taper": 12}


def drawn(seed):
    """The seed picks the kind of feed and of one further part in turn, so that few seeds meet them all.

    Nothing stands in its beams, which neither method would count.
    """
    chance = random.Random(seed)
    while True:
        with contextlib.suppress(layout_gui.DesignError):
            design = _receiver(chance, FEEDS[seed % len(FEEDS)], EXTRAS[(seed + seed // 6) % len(EXTRAS)])
            if all(each.kind != "blockage" for each in layout_gui.analyse(design).findings):
                return design


def _receiver(chance, feed_kind, extra_kind):
    between = chance.uniform
    frequency = round(between(100, 700))
    wavelength = 299.792458 / frequency
    w = between(1.7, 3) * wavelength
    feed = {"name": "horn", "kind": feed_kind, "distance": 100 * wavelength, **KINDS[feed_kind].sizes_for(w)}
    feed |= {} if feed_kind == "gaussian" else {"slant_length": between(25, 60) * wavelength}
    feed["polarisation"] = between(0, 180)

    def fold(name, kind, distance, low, high):
        bend = chance.choice((1, -1)) * between(low, high)
        roll = chance.choice((0, between(-180, 180)))
        return {"name": name, "kind": kind, "distance": distance, "bend": bend, "roll": roll, "diameter": 1}

    first = fold("M1", "ellipsoid", between(150, 260) * wavelength, 25, 70) | {"focal_length": 50}
    second = fold("M2", "ellipsoid", between(110, 200) * wavelength, 25, 70) | {"focal_length": 30}
    plates = [
        {"name": name, "z": z * wavelength, "thickness": between(1, 4), "hole": 1000, "x": 0}
        | {"material": material, "material_thickness": between(0.5, 2), "matched": chance.random() < 0.5}
        for name, z, material in [("window", 20, "quartz"), ("50 K shield", -5, "PTFE")][
            : chance.randint(0, 2)
        ]
    ]
    data = {
        "name": "drawn",
        "frequencies": [0.9 * frequency, frequency, 1.1 * frequency],
        "min_clearance": 3,
        "telescope": TELESCOPE | {"edge_taper": chance.choice((12, between(8, 18)))},
        "entry": {"x": 0, "z": 0, "tilt": 0},
        "plate": plates,
        "element": [first, second, feed],
    }
    data = layout_gui.match(layout_gui.from_dict(data)).to_dict()
    elements = data["element"]

    def insert(index, element, share):
        element["distance"] = share * elements[index]["distance"]
        elements[index]["distance"] -= element["distance"]
        elements.insert(index, element)

    if extra_kind == "paraboloid":
        elements[0] |= {"kind": "paraboloid", "collimated": "sky"}
    else:
        extra = {"name": extra_kind, "kind": extra_kind, "diameter": 1}
        if extra_kind in ("flat", "splitter"):
            extra = fold(extra_kind, extra_kind, 0, 60, 100)
        elif extra_kind == "window":
            extra |= {"material": "HDPE", "thickness": wavelength, "tilt": between(0, 8), "matched": False}
        elif extra_kind == "lens":
            extra["focal_length"] = between(600, 3000) * wavelength
        insert(0, extra, between(0.35, 0.55))
    if chance.random() < 0.7:
        index = len(elements) - chance.randint(1, 2)
        insert(index, fold("grid", "grid", 0, 60, 115), between(0.45, 0.65))
        twins = [each | {"name": f"{each['name']}'"} for each in elements[index + 1 :]]
        del twins[-1]["polarisation"]
        data["branch"] = [{"name": "other", "from": "grid", "element": twins}]
    if chance.random() < 0.3:
        elements[-1]["distance"] *= between(0.97, 1.03)
    return _sized(chance, data)


def _sized(chance, data):
    """Most openings are as wide as is usual, and a few are tight."""
    widest = layout_gui.analyse(layout_gui.from_dict(data)).to_dict()["paths"]
    radii = {}
    for path in widest:
        found = path["results"][0]
        radii |= {name: each["w"] for name, each in (found["elements"] | found["holes"]).items()}

    def diameter(name, tight):
        return radii[name] * (chance.uniform(2.7, 4) if chance.random() < tight else chance.uniform(4.5, 5.5))

    for element in [*data["element"], *(each for b in data.get("branch", ()) for each in b["element"])]:
        if element["kind"] not in FEEDS:
            element["diameter"] = diameter(element["name"], 0.15) / math.cos(
                math.radians(element.get("tilt", 0))
            )
    for plate in data.get("plate", ()):
        plate["hole"] = diameter(plate["name"], 0.6)
        plate["x"] = chance.choice((0, 0.08 * plate["hole"]))
    return layout_gui.from_dict(data)
