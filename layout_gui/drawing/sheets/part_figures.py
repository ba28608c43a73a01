"""What a part's drawing says in words and figures."""

import math
from collections.abc import Iterator
from functools import singledispatch
from typing import NamedTuple

import numpy as np

from layout_gui.analysis import defaults
from layout_gui.analysis.result import Analysis
from layout_gui.design.elements import Horn
from layout_gui.geometry.vectors import Array, Vector
from layout_gui.optics import beam
from layout_gui.reports import warm_or_cold
from layout_gui.reports.formats import fixed, trimmed
from layout_gui.workshop import warm_layout
from layout_gui.workshop.workpieces import HornPiece, LensPiece, MirrorPiece, Workpiece

# The x and y of the check points, as shares of the way to the rim.
_CHECKED = (
    (0, 0), (-0.9, 0), (-0.45, 0), (0.45, 0), (0.9, 0), (0, -0.9), (0, -0.45), (0, 0.45), (0, 0.9),
    (-0.6, -0.6), (0.6, -0.6), (-0.6, 0.6), (0.6, 0.6),
)  # fmt: skip
_MOST_FINDINGS = 3  # on a part's drawing


class Block(NamedTuple):
    """A titled paragraph of a part's drawing, and perhaps a table under it."""

    title: str
    lines: list[str]
    table: list[list[str]] | None = None  # with its headings first


def check_points(piece: Workpiece) -> Array:
    """The x, y and z in mm of points at which to check a surface, a row for each.

    They lie at round values of x and y. A horn has none, since its sizes say all.
    """
    if isinstance(piece, HornPiece) or not piece.is_designed:
        return np.empty((0, 3))
    rim = piece.body.rim(np.radians((0, 90, 180))) if isinstance(piece, MirrorPiece) else None
    halves = piece.halves if rim is None else (np.abs(rim[0, ::2]).min(), rim[1, 1])
    step = 10.0 ** math.floor(math.log10(min(halves) / 8))
    x, y = (np.trunc(np.multiply(_CHECKED, halves) / step) * step).round(6).T + 0.0
    points = np.column_stack((x, y, piece.heights(x, y)))
    return points[np.isfinite(points[:, 2])]


def blocks(analysis: Analysis, piece: Workpiece) -> list[Block]:
    """All the blocks of text on a part's drawing, in their order."""
    listed = list(_of_kind(piece, analysis))
    if len(points := check_points(piece)):
        rows = [
            [str(number), *(fixed(each, 4) for each in point)]
            for number, point in enumerate(points.tolist(), 1)
        ]
        listed.append(Block("Check points", [], [["Point", "x", "y", "z"], *rows]))
    return [*listed, _making(analysis, piece)]


def _point(point: Vector, digits: int = 4) -> str:
    return f"({', '.join(fixed(each, digits) for each in point)})"


def _term(value: float, digits: int) -> str:
    """A term of a formula with its sign, as in "− 0.25"."""
    return f"{'−' if round(value, digits) < 0 else '+'} {abs(value):.{digits}f}"


@singledispatch
def _of_kind(piece: Workpiece, analysis: Analysis) -> Iterator[Block]:
    """The blocks that give a part's shape, which depend on its kind."""
    raise NotImplementedError


@_of_kind.register
def _mirror(piece: MirrorPiece, analysis: Analysis) -> Iterator[Block]:
    yield _mirror_surface(piece)
    yield _mirror_foci(piece)
    yield _mirror_blank(piece)


def _mirror_surface(piece: MirrorPiece) -> Block:
    """The block with the formula of a mirror's surface."""
    slab = piece.body
    conic = piece.conic
    if conic and slab.quadric:
        squeeze, a, b0, b1 = slab.quadric.terms
        title = f"Surface: {'concave' if slab.quadric.is_dish else 'convex'} {conic.family}"
        sign = "+" if slab.quadric.is_dish else "−"
        lines = [
            f"z = {piece.hit:.6f} {sign} Q / (B + sqrt(B² {_term(-a, 10)} Q))",
            f"Q = {squeeze**2:.10f} x² + y²",
            f"B = {b0:.8f} {_term(b1, 10)} x",
        ]
        if abs(b1) > 1e-9:
            lines.append("Its two ends differ: mark the end at +x, which lies toward the feed.")
        return Block(title, lines)
    return Block("Surface: flat", [f"z = {piece.hit:.6f}"])


def _mirror_foci(piece: MirrorPiece) -> Block:
    """The block on where the chief ray hits a mirror, and where its foci lie."""
    lines = [f"P, where the chief ray hits: {_point((0, 0, piece.hit))}"]
    lines.append(f"Incidence {fixed(math.degrees(piece.element.incidence), 4)}°, in the plane y = 0")
    for number, (side, focus) in enumerate(piece.foci.items(), 1):
        ray = piece.ray(-1 if side == "sky" else 1)
        if focus is None:
            lines.append(f"F{number}, {side} side: at infinity, along {_point(ray, 8)}")
        else:
            where = (
                f"{math.dist(focus, (0, 0, piece.hit)):.4f} {'behind' if focus[2] < piece.hit else 'from'} P"
            )
            lines.append(f"F{number}, {side} side: {_point(focus)}, {where}")
    return Block("Chief ray and foci" if piece.conic else "Chief ray", lines)


def _mirror_blank(piece: MirrorPiece) -> Block:
    """The block on a mirror's rim, its blank and its datums."""
    slab = piece.body
    blank = piece.body.blank
    rim = f"{2 * slab.half_width / slab.squeeze:.3f} × {2 * slab.half_width:.3f}"
    outline = ("rectangle" if blank.rectangular else "ellipse") + " {:.3f} × {:.3f}".format(
        *2 * np.array(slab.halves)
    )
    lines = [f"Rim: an ellipse {rim} about P, as seen along z."]
    lines[0] += " The surface runs on to the blank's edge." if blank.margin or blank.rectangular else ""
    if slab.clipped:
        lines.append("The surface turns back inside that ellipse, and the edge is cut short there, as drawn.")
    if blank.flat_back:
        lines.append(
            f"Blank: {outline}, {blank.thickness:.3f} thick where it is thinnest. Datum A is its back."
        )
    else:
        lines.append(
            f"Blank: {outline}, a shell {blank.thickness:.3f} thick along z, whose back follows "
            "its face. Datum A is the plane z = 0, which touches its back."
        )
    both = "Datums B and C are its middle planes, y = 0 and x = 0."
    return Block("Rim and blank", [*lines, "Datum B is its middle plane, y = 0." if slab.clipped else both])


@_of_kind.register
def _lens(piece: LensPiece, analysis: Analysis) -> Iterator[Block]:
    focal_length = 1 / piece.element.power
    if piece.is_designed:
        curvature = (piece.edge - piece.centre) / 2 / piece.radius**2
        lines = [f"z = ±({piece.centre / 2:.6f} {_term(curvature, 10)} (x² + y²))"]
        lines.append("This is the thin lens of the design. A thick or fast one needs its profile worked out.")
        yield Block("Surfaces: two like paraboloids", lines)
    else:
        yield Block(
            "Surfaces: not designed here", ["It is zoned, or too thin to be curved. Only its blank is drawn."]
        )
    yield Block(
        "Chief ray and foci",
        [
            f"P, where the chief ray passes along z: {_point((0, 0, 0))}",
            f"F1, sky side: {_point((0, 0, -focal_length))}",
            f"F2, feed side: {_point((0, 0, focal_length))}",
        ],
    )
    lines = [
        f"Rim: a circle Ø{2 * piece.radius:.3f}. "
        f"{piece.centre:.3f} thick at its centre, {piece.edge:.3f} at its edge."
    ]
    lines.append("Datum A is its middle plane, z = 0, and datum B its axis.")
    if getattr(piece.element, "matched", False):
        lines.append("Its faces are taken as matched. Their grooves or coating are not designed here.")
    yield Block("Rim and blank", lines)


def phase_centres(piece: HornPiece, analysis: Analysis) -> dict[float, float]:
    """The distance in mm from a horn's aperture back to its beam's waist, by frequency in GHz.

    The design frequency comes first.
    """
    design = analysis.cold.design
    horn = design.element(piece.name)
    assert isinstance(horn, Horn)
    frequencies = np.array([design.shaping_frequency, min(design.frequencies), max(design.frequencies)])
    q = beam.parameter(horn.aperture_w, horn.aperture_curvature, beam.wavelength(frequencies))
    return dict(zip(frequencies.tolist(), (q.real * piece.length / horn.length).tolist(), strict=True))


@_of_kind.register
def _horn(piece: HornPiece, analysis: Analysis) -> Iterator[Block]:
    half_x, half_y = piece.halves
    horn = piece.element
    assert isinstance(horn, Horn)
    flares = " and ".join(
        dict.fromkeys(f"{math.degrees(math.atan2(half, piece.length)):.3f}°" for half in (half_x, half_y))
    )
    lines = [
        f"Aperture: Ø{2 * half_x:.3f}"
        if piece.is_round
        else f"Aperture: {2 * half_x:.3f} along x, {2 * half_y:.3f} along y",
        f"Flare: {flares} to the axis",
        f"Length: {piece.length:.3f} from the aperture to the apex; {horn.slant:.3f} along the flare",
        f"Wall: {horn.wall:.3f}. Datum A is the aperture's face, z = 0, and datum B the axis.",
        "The chief ray runs along that axis, through P in the middle of the aperture.",
    ]
    yield Block(horn.title, lines)
    rows = [
        [trimmed(frequency), fixed(z, 3)] for frequency, z in sorted(phase_centres(piece, analysis).items())
    ]
    note = "The waist of its beam, behind the aperture. It is drawn for the design frequency."
    yield Block("Phase centre", [note], [["GHz", "z"], *rows])
    yield Block(
        "Not designed here",
        ["Its corrugations or steps, its throat, its waveguide and its flange are not designed here. "
         "Any ridges end on the flare that is drawn."],
    )  # fmt: skip


def _making(analysis: Analysis, piece: Workpiece) -> Block:
    """The block on a part's material, roughness, tolerances and open findings."""
    cold = analysis.cold
    element = piece.element
    usual = defaults.in_use(cold, piece.name, max(cold.design.frequencies))
    in_force = {
        key: usual.get(key) if getattr(element, key, None) is None else getattr(element, key) for key in usual
    }
    growth = warm_layout.growths(cold)[piece.name]
    lines = [f"Material: {warm_or_cold.material(growth)}. It operates at {trimmed(growth.kelvin, 1)} K."]
    if (roughness := in_force.get("roughness")) is not None:
        given = "" if getattr(element, "roughness", None) is not None else ", as the loss budget assumes"
        lines.append(f"Roughness and form error together: {trimmed(roughness, 2)} µm rms{given}.")
    else:
        lines.append("Roughness: the design does not specify it.")
    lines.append(
        f"Tolerance of its surface's place: ±{in_force['shift_tolerance']:g} mm and "
        f"±{in_force['turn_tolerance']:g} mrad. That is for the part and its mounting together. "
        "Its mounting is not designed here."
    )
    if element.made:
        lines.append("This part exists already.")
    findings = [each for each in cold.findings if piece.name in each.owners]
    lines += [f"Open {each.severity}: {each.message}." for each in findings[:_MOST_FINDINGS]]
    if len(findings) > _MOST_FINDINGS:
        lines.append("It has more findings, on the assembly's sheets.")
    return Block("Material and tolerances", lines)
