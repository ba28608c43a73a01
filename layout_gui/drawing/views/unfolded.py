"""The unfolded view: one path's beam against its length, with the sky on the left."""

from collections.abc import Iterator

import numpy as np

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.finding import ERROR
from layout_gui.analysis.result import Analysis
from layout_gui.beams import panes
from layout_gui.drawing.primitives import BODY_LAYERS, Label, Layer, Picture, Shape, rectangle
from layout_gui.geometry.vectors import Array
from layout_gui.optics import beam

_SHARES = np.linspace(1, 0, 28)


def draw(analysis: Analysis, path: AnalysedPath, frequency: float) -> Picture:
    picture, beams, single = Picture(), path.beams, path.at(frequency)
    rows = [leg.index for leg in path.legs]
    s = np.array([[leg.length] for leg in path.legs]) * _SHARES  # from each leg's feed end
    lengths = (np.array([[leg.visit.length] for leg in path.legs]) - s).ravel()
    s = np.array([panes.all_in_air(leg.transits, row) for leg, row in zip(path.legs, s, strict=True)])
    band = beam.radius(beams.q_sky[rows][:, None] + s[..., None], beams.wavelengths).reshape(len(lengths), -1)
    envelope = band.max(axis=1) * path.route.min_clearance / 2
    w = beam.radius(single.q_sky[rows] + s, single.wavelengths).ravel()
    wanted = beam.radius(single.q_telescope[rows] + s, single.wavelengths).ravel()
    for radii, layer in ((envelope, Layer.ENVELOPE), (w, Layer.BEAM)):
        upper = np.column_stack((lengths, radii))
        picture.shapes.append(Shape(np.concatenate((upper, upper[::-1] * (1, -1))), layer))
    edges = {int(beams.frequencies.argmin()), int(beams.frequencies.argmax())}
    for radii, layer in [
        *((band[:, edge], Layer.BAND_EDGE) for edge in edges),
        (wanted, Layer.TELESCOPE_BEAM),
    ]:
        picture.shapes += [
            Shape(np.column_stack((lengths, side * radii)), layer, closed=False) for side in (1, -1)
        ]
    picture.shapes.append(Shape(np.array(((lengths[0], 0), (lengths[-1], 0))), Layer.CHIEF_RAY, closed=False))
    for leg in path.legs:
        q = single.q_sky[leg.index]
        if (place := leg.waist_place(complex(q[0]))) is not None:
            at, half = (
                leg.visit.length - place,
                leg.half_clearance * beam.waist(q, single.wavelengths)[0],
            )
            picture.shapes.append(Shape(np.array(((at, -half), (at, half))), Layer.WAIST, closed=False))
    bar = (lengths[-1] - lengths[0]) / 260
    tallest = max([float(envelope.max()), *(aperture.radius for aperture in path.apertures)])
    _elements(path, bar, picture)
    _plates(path, 1.12 * tallest, picture)
    for each in path.route.panes:
        at, half = path.route.visits[each.leg].length, each.pane.bore.radius
        outline = rectangle(at - each.end, -half, at - each.start, half)
        picture.shapes.append(Shape(outline, Layer.WINDOW, each.pane.bore.name))
    _findings(analysis, path, 2 * bar, picture)
    return picture


def ghost(analysis: Analysis) -> list[Shape]:
    """Another design's main path, as outlines to lie under the live one."""
    shapes = draw(analysis, analysis.paths[0], analysis.design.frequencies[0]).shapes
    return [
        Shape(shape.points, Layer.GHOST, closed=shape.layer in BODY_LAYERS)
        for shape in shapes
        if shape.layer in (Layer.ENVELOPE, *BODY_LAYERS)
    ]


def _mirrored(points: Array) -> list[Array]:
    return [points, points * (1, -1)]


def _elements(path: AnalysedPath, bar: float, picture: Picture) -> None:
    for visit in path.route.visits:
        element, at = visit.element, visit.length
        half = (element.aperture or 0) / 2
        profile = np.array(
            element.profile(beam.wavelength(path.design.shaping_frequency)), dtype=float
        ).reshape(-1, 2)
        if element.is_feed and len(profile):
            upper = np.column_stack(
                (at + profile[:, 1] * (-1 if element is path.route.far_horn else 1), profile[:, 0])
            )
            outlines = [np.concatenate((upper, upper[::-1] * (1, -1)))]
        elif len(profile) and profile[:, 0].min() > 0:
            outlines = _mirrored(rectangle(at - bar, half, at + bar, profile[:, 0].max()))
        else:
            half = half or getattr(element, element.size_key, 1.0)
            outlines = [rectangle(at - bar, -half, at + bar, half)]
        layer = Layer(element.look)
        picture.shapes += [Shape(outline, layer, element.name) for outline in outlines]
        picture.labels.append(
            Label(element.name, (at, max(o[:, 1].max() for o in outlines)), element.name, layer)
        )


def _plates(path: AnalysedPath, top: float, picture: Picture) -> None:
    passes: dict[tuple[str, int], list[tuple[float, float]]] = {}
    for crossing in path.crossings:
        passes.setdefault((crossing.barrier.name, crossing.leg.index), []).append(
            (crossing.length, crossing.opening)
        )
    plates = []
    for (name, _), faces in passes.items():
        (start, first), (end, last) = min(faces), max(faces)
        outline = np.array(((start, max(first, 0)), (end, max(last, 0)), (end, top), (start, top)))
        picture.shapes += [Shape(points, Layer.PLATE, name) for points in _mirrored(outline)]
        plates.append((name, (start + end) / 2, max(first, last, 0)))
    picture.labels += _plate_names(plates, path.route.visits[-1].length / 2, top)


def _plate_names(plates: list[tuple[str, float, float]], middle: float, top: float) -> Iterator[Label]:
    """Shields stand close: the innermost is named at its side, and the rest below and above in turn."""
    for number, (name, at, opening) in enumerate(sorted(plates, key=lambda plate: abs(plate[1] - middle))):
        side = (-1.0) ** number
        level, toward = side * 0.96 * top, (0.0, 2 * side)
        if not number:
            level, toward = -(opening + 2 * top) / 3, (2.0 if at < middle else -2.0, 0.0)
        yield Label(name, (at, level), name, Layer.PLATE, toward=toward, pointed=True)


def _findings(analysis: Analysis, path: AnalysedPath, bar: float, picture: Picture) -> None:
    for aperture in path.apertures:
        if aperture.margin < 0:
            at = (
                aperture.crossing.length
                if aperture.crossing
                else path.route.visits[path.route.index(aperture.name)].length
            )
            lacking = rectangle(at - bar, aperture.radius, at + bar, aperture.radius - aperture.margin)
            picture.shapes += [Shape(points, Layer(aperture.severity)) for points in _mirrored(lacking)]
    legs = {leg.ends: leg for leg in path.legs}
    for finding in analysis.findings:
        if finding.kind == "blockage" and finding.leg and (leg := legs.get(finding.leg.ends)):
            x, y, s = leg.frame.local(np.array(finding.point)[:, None])[:, 0].tolist()
            layer = Layer.ERROR if finding.severity == ERROR else Layer.WARNING
            picture.marks.append(((leg.visit.length - s, float(np.hypot(x, y))), layer))
