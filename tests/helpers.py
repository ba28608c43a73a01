"""Designs and paths that several tests use."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import layout_gui
from layout_gui.beams.feed_polarisation import Wiring
from layout_gui.design import edits
from layout_gui.files import presets

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
PRESETS = presets.names()
ALMA = [name for name in PRESETS if name.startswith("alma")]
ODD_NAME = "=M2 <&> é"

preset = cache(layout_gui.load)


def changed(name, **parts):
    """A preset with some keys of some parts set."""
    return edits.update(preset(name), parts)


def with_square_wires(name):
    """A complete preset whose horn is turned so that the grid's wires lie square to the beam."""
    design = preset(name)
    main = layout_gui.analyse(design).paths[0].route
    grid = main.visits[main.index("grid")]

    def lean(polarisation):
        turned = edits.update(design, {"horn": {"polarisation": polarisation}})
        return np.dot(Wiring(turned).wires["grid"], grid.incoming) ** 2

    best = minimize_scalar(lean, bounds=(0, 180), options={"xatol": 1e-9})
    return edits.update(design, {"horn": {"polarisation": float(best.x)}})


def oddly_named():
    return edits.set_key(preset("alma-band-9"), "M4", "name", ODD_NAME)


def report(design):
    return layout_gui.analyse(design).to_dict()


def positions(design):
    return {name: np.array(at) for path in report(design)["paths"] for name, at in path["positions"].items()}


def findings(design):
    return {(each.kind, each.severity, *each.parts) for each in layout_gui.analyse(design).findings}


def unit(vector):
    return vector / np.linalg.norm(vector, axis=-1, keepdims=True)


def outside_samples(folder):
    """Other people's files, which are not part of this project and may lie beside it."""
    found = ROOT.parent / "shared" / folder
    if not found.is_dir():
        pytest.skip(f"no sample files in {found}")
    return found
