"""A scan's Gaussian beam in the unfolded view, carried through the optics as they are designed."""

import numpy as np

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.beams import panes
from layout_gui.drawing.primitives import Label, Layer, Picture, Shape
from layout_gui.measurement import scan_plane
from layout_gui.optics import beam
from layout_gui.scans.gaussians import Gaussian

_SHARES = np.linspace(1, 0, 28)  # of a leg's length from its feed end, at which the beam is drawn


def add_to(
    picture: Picture,
    path: AnalysedPath,
    frequency: float,
    gaussian: Gaussian,
    placement: scan_plane.ScanPlacement,
) -> None:
    """Add the measured beam's section along x, and the scan's plane, to a picture. Raises `DesignError`."""
    plane = scan_plane.plane_of(path, frequency, placement)
    traced = scan_plane.along_path(plane, placement.of_beam(gaussian))
    sides = []
    for leg in path.legs:
        q, offset, slope = traced[leg.index]
        distances = leg.length * _SHARES
        if not leg.index and path.route.telescope:
            distances = max(leg.length, leg.visit.length - plane.length) * _SHARES
        run = panes.all_in_air(leg.transits, distances) - leg.visit.element.shortening / 2
        w = beam.radius(q + run, plane.beams.wavelengths)
        middle = (offset + slope * run).real
        sides.append(np.array((leg.visit.length - distances, middle + w, middle - w)))
    lengths, upper, lower = np.concatenate(sides, axis=1)
    outline = np.column_stack((np.append(lengths, lengths[::-1]), np.append(upper, lower[::-1])))
    half = max(2.5 * gaussian.w, 0.4 * picture.bounds()[3])
    line = np.array(((plane.length, -half), (plane.length, half)))
    picture.shapes += [Shape(outline, Layer.MEASURED), Shape(line, Layer.MEASURED, closed=False)]
    picture.labels.append(Label("scan", (plane.length, half), "", Layer.MEASURED))
