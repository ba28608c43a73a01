"""A CAD model of 200,000 triangles around band 9's optics."""

import os
from pathlib import Path

import numpy as np

import layout_gui
from layout_gui.cad import library
from layout_gui.geometry import meshes
from tests.shapes import with_model

RADIUS, WALL, HOLE = 82.0, 2.0, 14.0  # mm
AROUND, ALONG = 400, 126


def housed():
    """In a hollow ball with a hole for the beam. The dragged mirror touches it in a part of each turn."""
    design = layout_gui.load("alma-band-9")
    at = {name: np.array(each.position) for name, each in layout_gui.analyse(design).visits.items()}
    centre = np.array((-18.0, 0.0, -155.0))
    # The ball's pole is where the incoming ray passes it.
    aside = at["M3"][0] - 1.6 - centre[0]
    tilt = float(np.degrees(np.arcsin(aside / RADIUS)))
    polar, azimuths = (
        np.linspace(HOLE / RADIUS, np.pi, ALONG)[:, None],
        np.arange(AROUND) * 2 * np.pi / AROUND,
    )
    ball = np.stack(
        np.broadcast_arrays(
            np.sin(polar) * np.cos(azimuths), np.sin(polar) * np.sin(azimuths), np.cos(polar)
        ),
        axis=2,
    )
    corners = meshes.of_rings(np.concatenate(((RADIUS + WALL) * ball[::-1], RADIUS * ball))).corners
    corners = corners[np.abs(np.linalg.det(corners)) > 1e-6]  # but for those between its two lower poles
    x, y, z = centre.tolist()
    file = Path(os.environ["LAYOUT_GUI_HOME"]) / "housing.stl"
    design = with_model(design, file, corners, x=x, y=y, z=z, turn_y=tilt)
    library.prepare(design, lambda share: None)
    return design
