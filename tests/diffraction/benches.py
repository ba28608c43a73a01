"""Small designs whose answers are known, and the figures of physical optics for any design."""

import math
from functools import cache

import numpy as np

import layout_gui
from layout_gui.diffraction.currents import VectorField
from layout_gui.diffraction.secondary import Illumination

FREQUENCY = 299.792458  # GHz, so that the wavelength is 1 mm
RADIUS, FOCUS = 375, 6000
TELESCOPE = {"secondary_diameter": 2 * RADIUS, "focus_distance": FOCUS, "edge_taper": 12}

solved = cache(layout_gui.physical_optics)


def figures(design, frequency=None, path="signal", holes=True):
    return solved(design, frequency, path, holes).to_dict()


def part(name, kind, distance, **keys):
    return {"name": name, "kind": kind, "distance": distance, **keys}


def bench(*elements, **tables):
    """From the sky's end, or the far horn, to the feed."""
    entry = {"x": 0, "z": 0, "tilt": 0}
    plain = {"format": 2, "name": "bench", "frequencies": [FREQUENCY], "entry": entry}
    return layout_gui.from_dict(plain | {"element": list(elements)} | tables)


BARE_FEED = bench(part("feed", "gaussian", 0, waist=6), telescope=TELESCOPE)


def before(design, name, element):
    """With one more element on the sky's side of another, which stays where it is."""
    tables = design.to_dict()
    index = [each["name"] for each in tables["element"]].index(name)
    tables["element"][index]["distance"] -= element["distance"]
    tables["element"].insert(index, element)
    return layout_gui.from_dict(tables)


def lit_by(co, cross=lambda x, y: 0 * x, source=(0, 0, 0)):
    """By a wave from near the focus. Its amplitudes are functions of shares of the secondary's radius."""
    step = solved(BARE_FEED).solution.steps[-1]
    frame = step.stage.disc
    x, y, _ = frame.local(step.samples.points)
    rays = np.array((x, y, 0 * x + FOCUS)) - np.array(source)[:, None]
    distances = np.linalg.norm(rays, axis=0)
    rays /= distances
    azimuths, cosines, sines = np.arctan2(rays[1], rays[0]), rays[2], np.hypot(*rays[:2])
    cos, sin = np.cos(azimuths), np.sin(azimuths)
    polar, around = np.array((cosines * cos, cosines * sin, -sines)), np.array((-sin, cos, 0 * x))
    shares = x / RADIUS, y / RADIUS
    electric = co(*shares) * (cos * polar - sin * around) + cross(*shares) * (sin * polar + cos * around)
    electric = electric * np.exp(-1j * math.tau * distances)
    field = VectorField(frame.axes.T @ electric, frame.axes.T @ np.cross(rays, electric, axis=0))
    return Illumination(step._replace(field=field), frame.axis(0), FOCUS, 1.0)
