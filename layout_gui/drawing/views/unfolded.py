"""The unfolded view: one path's beam against its length, with the sky on the left."""

from collections.abc import Iterator

import numpy as np

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.finding import ERROR
from layout_gui.analysis.result import Analysis
from layout_gui.beams import panes
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.drawing.primitives import BODY_LAYERS, Label, Layer, Picture, Shape, rectangle
from layout_gui.geometry.vectors import Array
from layout_gui.optics import beam

_SHARES = np.linspace(1, 0, 28)  # of a leg's length from its feed end, at which the beam is drawn
_BARS_IN_LENGTH = 260  # the path's length over the half-width of an element's bar
_PLATE_HEIGHT = 1.12  # over the tallest envelope or aperture


def draw(analysis: Analysis, path: AnalysedPath, frequency: float) -> Picture:
    """The unfolded picture of a path, with w at `frequency` (GHz) and at the band's edges."""
    picture = Picture()
    beams = path.beams
    at_frequency = path.at(frequency)
    rows = [leg.index for leg in path.legs]
    distances = np.array([[leg.length] for leg in path.legs]) * _SHARES  # from each leg's feed end
    lengths = (np.array([[leg.visit.length] for leg in path.legs]) - distances).ravel()
    distances = np.array(
        [panes.all_in_air(leg.transits, row) for leg, row in zip(path.legs, distances, strict=True)]
    )
    band = beam.radius(beams.q_sky[rows][:, None] + distances[..., None], beams.wavelengths).reshape(
        len(lengths), -1
    )
    envelope = band.max(axis=1) * path.route.min_clearance / 2
    w = beam.radius(at_frequency.q_sky[rows] + distances, at_frequency.wavelengths).ravel()
    wanted = beam.radius(at_frequency.q_telescope[rows] + distances, at_frequency.wavelengths).ravel()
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
    picture.shapes += _waist_marks(path, at_frequency)
    bar = (lengths[-1] - lengths[0]) / _BARS_IN_LENGTH
    tallest = max([float(envelope.max()), *(aperture.radius for aperture in path.apertures)])
    _elements(path, bar, picture)
    _plates(path, _PLATE_HEIGHT * tallest, picture)
    for transit in path.route.panes:
        at = path.route.visits[transit.leg].length
        half = transit.pane.bore.radius
        outline = rectangle(at - transit.end, -half, at - transit.start, half)
        picture.shapes.append(Shape(outline, Layer.WINDOW, transit.pane.bore.name))
    _findings(analysis, path, 2 * bar, picture)
    return picture


def ghost(analysis: Analysis) -> list[Shape]:
    """The outlines of another design's main path, to lie under the live one."""
    shapes = draw(analysis, analysis.paths[0], analysis.design.frequencies[0]).shapes
    return [
        Shape(shape.points, Layer.GHOST, closed=shape.layer in BODY_LAYERS)
        for shape in shapes
        if shape.layer in (Layer.ENVELOPE, *BODY_LAYERS)
    ]


def _waist_marks(path: AnalysedPath, beams: Beams) -> Iterator[Shape]:
    """A bar across the beam at each waist that lies on its own leg. `beams` is at one frequency."""
    for leg in path.legs:
        q = beams.q_sky[leg.index]
        if (place := leg.waist_place(complex(q[0]))) is not None:
            at = leg.visit.length - place
            half = leg.half_clearance * beam.waist(q, beams.wavelengths)[0]
            yield Shape(np.array(((at, -half), (at, half))), Layer.WAIST, closed=False)


def _mirrored(points: Array) -> list[Array]:
    """An outline and its mirror image in the axis."""
    return [points, points * (1, -1)]


def _elements(path: AnalysedPath, bar: float, picture: Picture) -> None:
    """Add each element and its label: a horn by its profile, and any other as a bar of half-width `bar`."""
    for visit in path.route.visits:
        element = visit.element
        at = visit.length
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
    """Add the walls that the path crosses, from their openings out to the height `top`."""
    passes: dict[tuple[str, int], list[tuple[float, float]]] = {}
    for crossing in path.crossings:
        passes.setdefault((crossing.barrier.name, crossing.leg.index), []).append(
            (crossing.length, crossing.opening)
        )
    plates = []
    for (name, _), faces in passes.items():
        start, first = min(faces)
        end, last = max(faces)
        outline = np.array(((start, max(first, 0)), (end, max(last, 0)), (end, top), (start, top)))
        picture.shapes += [Shape(points, Layer.PLATE, name) for points in _mirrored(outline)]
        plates.append((name, (start + end) / 2, max(first, last, 0)))
    picture.labels += _plate_names(plates, path.route.visits[-1].length / 2, top)


def _plate_names(plates: list[tuple[str, float, float]], middle: float, top: float) -> Iterator[Label]:
    """The labels of plates, each given as its name, its place along the path and its opening.

    Shields stand close: the innermost is named at its side, and the rest below and above in turn.
    """
    for number, (name, at, opening) in enumerate(sorted(plates, key=lambda plate: abs(plate[1] - middle))):
        side = (-1.0) ** number
        level = side * 0.96 * top
        toward = (0.0, 2 * side)
        if not number:
            level = -(opening + 2 * top) / 3
            toward = (2.0 if at < middle else -2.0, 0.0)
        yield Label(name, (at, level), name, Layer.PLATE, toward=toward, pointed=True)


def _findings(analysis: Analysis, path: AnalysedPath, bar: float, picture: Picture) -> None:
    """Add a strip where an aperture is too small, and a mark at each blockage."""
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
