"""A receiver in a cartridge that is drawn at 20 °C, and one whose first mirror is cut in a block."""

from functools import cache

import layout_gui
from tests.helpers import DATA

FAULTS = DATA / "faults"
COLD = 1 - 415.45e-5  # aluminium's length at 4 K over that at 20 °C, by NIST
HELD = ("M1", "M2", "horn")


@cache
def mounted(**keys):
    return layout_gui.edit(layout_gui.load(FAULTS / "mounted.toml"), "model", **keys)


def cooled(z=-540, **keys):
    """The model at 4 K, with the origin that was at (-95, 95, z) carried toward the datum at z = -260."""
    return mounted(temperature=4, x=-95 * COLD, y=95 * COLD, z=-260 + (z + 260) * COLD, **keys)


@cache
def monolithic(**keys):
    return layout_gui.edit(layout_gui.load(FAULTS / "monolithic.toml"), "block", **keys)


def notes(design):
    return [each.message for each in layout_gui.analyse(design).advice]
