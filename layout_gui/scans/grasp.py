"""GRASP's grids and cuts. Far fields of every form are brought onto a grid of azimuth and elevation."""

import itertools
import math
import re
from collections.abc import Callable, Iterator

import numpy as np

from layout_gui.errors import DesignError
from layout_gui.geometry.vectors import Array
from layout_gui.scans.scan import DEGREES, UNITS, Given, Scan, ScanGrid, refuse_size, settled

_UV, _XY, _THETA_PHI = 1, 3, 7  # kinds of grid
_SPHERICAL, _LINEAR = 1, 3  # kinds of components
_CONICAL = 2  # the kind of cut that sweeps phi; any other sweeps theta
_MOST_ALONG = 241  # points along each side of the grid that a far field is brought onto
_WIDEST = 80.0  # degrees from that grid's middle to its edge, at most
_HELD = 0.9995  # the share of the cuts' power that the grid has to hold
_REACH_MARGIN = 1.2  # on the angle that holds that share
_WIDEST_GAP = 89  # degrees of phi; cuts with a wider gap do not go all round
_CUT_HEAD = re.compile(r"\s*(\S+)\s+(\S+)\s+(\d+)\s+(\S+)\s+(-?\d)\s+(\d)\s+([23])\s*")
_FIGURE = r"-?\d+(?:\.\d+)?"
_DAMAGED = "it is damaged: it stops short, or has something else where numbers belong"


def is_grid(text: str) -> bool:
    return bool(re.search(r"^\s*\+\+\+\+", text[:100_000], re.M))


def is_cuts(text: str) -> bool:
    lines = text[:2000].splitlines()
    return any(_CUT_HEAD.fullmatch(a) and len(b.split()) in (4, 6) for a, b in itertools.pairwise(lines[:4]))


def _numbers(text: str) -> Array:
    """The numbers in a text, as Fortran writes them: it drops the E of an exponent of three digits."""
    words = re.sub(r"(?<=\d)(?=[-+]\d{3}\b)", "E", text.upper().replace("D", "E").replace(",", ".")).split()
    try:
        numbers = np.array(words, dtype=float)
    except ValueError:
        raise DesignError(_DAMAGED) from None
    if not np.isfinite(numbers).all():
        raise DesignError(_DAMAGED)
    return numbers


def _chosen(count: int, frequencies: list[float], given: Given, notes: list[str]) -> int:
    """The index of the set of fields to read: by its number, by its frequency, or else the first."""
    if given.number is not None:
        if not 1 <= given.number <= count:
            raise DesignError(
                f"it has {count} set{'s' * (count > 1)} of fields, and so no number {given.number}"
            )
        return given.number - 1
    if count > 1 and given.frequency and len(frequencies) == count:
        for index, frequency in enumerate(frequencies):
            if math.isclose(frequency, given.frequency, rel_tol=1e-4):
                return index
        raise DesignError(
            f"it has no field at {given.frequency:g} GHz, but at {', '.join(f'{f:g}' for f in frequencies)}"
        )
    if count > 1:
        notes.append(f"The file has {count} sets of fields, and the first is taken.")
    return 0


def _co_and_cross(first: Array, second: Array, code: int, azimuths: Array | None) -> tuple[Array, Array, str]:
    """The co-polar field, the cross-polar field, and the axis along which the first lies.

    The stronger of the two linear components is the co-polar one. `code` is GRASP's kind of components.
    """
    if abs(code) == _SPHERICAL and azimuths is not None:
        cos, sin = np.cos(azimuths), np.sin(azimuths)
        first, second = first * cos - second * sin, first * sin + second * cos
    elif abs(code) != _LINEAR:
        raise DesignError(f"its components are of GRASP's kind {code}; save it with linear ones")
    return (first, second, "x") if np.abs(first).max() >= np.abs(second).max() else (second, first, "y")


def _by_direction(
    field_at: Callable[[Array, Array], list[Array]], reach: float, step: float
) -> list[ScanGrid]:
    """Fields on a square grid of azimuth and elevation, out to `reach` degrees.

    `field_at` takes the sines u and v.
    """
    ticks = np.linspace(-reach, reach, min(2 * math.ceil(reach / step) + 1, _MOST_ALONG))
    azimuths, elevations = np.radians(np.meshgrid(ticks, ticks, indexing="ij"))
    fields = field_at(np.sin(azimuths) * np.cos(elevations), np.sin(elevations))
    return [ScanGrid(ticks, ticks, field) for field in fields]


def _sets(numbers: Array) -> Iterator[tuple[Array, Array, Array]]:
    """Each set's two coordinates, and its components by x, y and kind."""
    count, _, components, _ = numbers[1:5].astype(int)
    at = 5 + 2 * count
    centres = numbers[5:at].reshape(count, 2)
    for centre in centres:
        low, high = numbers[at : at + 4].reshape(2, 2)
        wide, tall, limited = numbers[at + 4 : at + 7].astype(int)
        refuse_size(wide, tall)
        values = np.zeros((tall, wide, components), dtype=complex)
        at += 7
        for row in values:
            start, length = numbers[at : at + 2].astype(int) if limited else (1, wide)
            at += 2 * limited
            row[start - 1 : start - 1 + length] = (
                numbers[at : at + 2 * components * length].view(complex).reshape(length, components)
            )
            at += 2 * components * length
        x, y = (
            np.linspace(low[i], high[i], n) + centre[i] * (high[i] - low[i]) / (n - 1)
            for i, n in enumerate((wide, tall))
        )
        ways = [slice(None, None, 1 if each[-1] > each[0] else -1) for each in (x, y)]
        yield x[ways[0]], y[ways[1]], values.transpose(1, 0, 2)[ways[0], ways[1]]
    if at != len(numbers):
        raise DesignError("it is damaged: it has more numbers than its sizes call for")


def _stated(name: str, header: str, form: str = ".*") -> str:
    """The value after `name:` in a header, or "". `form` is the pattern that it has to match."""
    found = re.search(rf"^{name}:[ \t]*({form})", header, re.M | re.I)
    return found[1].strip() if found else ""


def read_grid(text: str, given: Given) -> Scan:
    """The scan in a GRASP grid file. Raises `DesignError`."""
    header, body = re.split(r"^\s*\+\+\+\+.*$", text, maxsplit=1, flags=re.M)
    listed = re.search(r"FREQUENC(?:IES \[GHz\]:|Y:)([-+.,\dE\s]+)(GHz)?", header, re.I)
    frequencies = _numbers(listed[1]).tolist() if listed and "GHZ" in listed[0].upper() else []
    try:
        start = _numbers(" ".join(body[:200_000].split()[:2000]))
        refuse_size(*start[9 + 2 * int(start[1]) :][:2].astype(int).tolist())
        numbers = _numbers(body)
        sets = list(_sets(numbers))
    except (ValueError, IndexError) as error:
        raise error if isinstance(error, DesignError) else DesignError(_DAMAGED) from None
    notes: list[str] = []
    index = _chosen(len(sets), frequencies, given, notes)
    code, kind = int(numbers[2]), int(numbers[4])
    if kind not in (_UV, _XY, _THETA_PHI):
        raise DesignError(f"its grid is of GRASP's kind {kind}; save it as an xy, uv or theta-phi grid")
    stated = _stated("LENGTH_UNIT", header).lower()
    unit = stated if stated in UNITS else None
    if kind != _XY:
        unit = DEGREES
    frequency, unit = settled(
        given, frequencies[index] if len(frequencies) == len(sets) else None, unit, notes
    )
    x, y, values = sets[index]
    if kind == _THETA_PHI:
        return _from_cuts(x, y, values, code, frequency, notes)
    azimuths = None if kind == _XY else np.arctan2(y, x[:, None])
    *fields, axis = _co_and_cross(values[..., 0], values[..., 1], code, azimuths)
    grids = [ScanGrid(x * UNITS[unit], y * UNITS[unit], np.asarray(each)) for each in fields]
    place = ""
    if "WRITTEN_BY: layout-gui" in header:
        turned = abs(math.sin(math.radians(float(_stated("CO_POLAR_FROM_X", header, _FIGURE) or 0))))
        axis = "y" if turned > 0.71 else "x"  # past 45°
        place = _stated("SOURCE_FIELD_NAME", header)
        place = place.encode("ascii", "replace").decode("unicode_escape", "replace")
    if kind == _XY:
        if unit == DEGREES:
            raise DesignError("it is a near field, and so cannot be in degrees")
        return Scan(False, frequency, grids[0], grids[1], tuple(notes), co_axis=axis, place=place)
    reach = min(math.degrees(math.asin(min(np.abs([*x, *y]).max(), 1))), _WIDEST)
    co, cross = _by_direction(
        lambda u, v: [each.at(u, v) for each in grids], reach, math.degrees(min(grids[0].steps))
    )
    distance = float(_stated("PLANE_DISTANCE", header, _FIGURE) or 0)
    return Scan(True, frequency, co, cross, tuple(notes), distance if distance > 0 else math.inf, axis)


def read_cuts(text: str, given: Given) -> Scan:
    """The scan in a GRASP file of polar or conical cuts. Raises `DesignError`."""
    refuse_size(text.count("\n"))
    lines = text.rstrip().splitlines()
    at = 0
    sets: list[dict[float, Array]] = [{}]
    forms: list[set[tuple[float, ...]]] = [set()]
    while at < len(lines):
        head = _CUT_HEAD.fullmatch(lines[at])
        if not head or re.search("[A-CF-Z]", lines[at], re.I):
            if lines[at].strip() and at + 1 < len(lines) and not _CUT_HEAD.fullmatch(lines[at + 1]):
                raise DesignError(f"it is damaged: line {at + 1} starts no cut")
            at += 1
            continue
        start, step, count, constant, code, kind, components = _numbers(head[0]).tolist()
        numbers = _numbers(" ".join(lines[at + 1 : at + 1 + int(count)]))
        if len(numbers) != 2 * components * count:
            raise DesignError(f"points are missing from the cut that starts in line {at + 1}")
        if constant in sets[-1]:
            sets.append({})
            forms.append(set())
        sets[-1][constant] = numbers.view(complex).reshape(int(count), -1)[:, :2]
        at += 1 + int(count)
        forms[-1].add((start, step, count, code, kind))
    notes: list[str] = []
    index = _chosen(len(sets), [], given, notes)
    if len(forms[index]) != 1:
        raise DesignError("its cuts do not all have the same points")
    frequency, _ = settled(given, None, DEGREES, notes)
    start, step, count, code, kind = forms[index].pop()
    cuts = dict(sorted(sets[index].items()))
    swept = start + step * np.arange(count)
    constants = np.array(list(cuts))
    values = np.array(list(cuts.values()))
    if kind == _CONICAL:
        return _from_cuts(swept, constants, values.transpose(1, 0, 2), int(code), frequency, notes)
    return _from_cuts(constants, swept, values, int(code), frequency, notes)


def _completed(spokes: dict[float, Array], notes: list[str]) -> dict[float, Array]:
    """Spokes all round the axis, by phi in degrees. Gaps are filled by symmetry, and that is noted."""
    for plane in (0, 90):
        if np.diff([*sorted(spokes), min(spokes) + 360]).max() > _WIDEST_GAP:
            mirrored = {round(2 * plane - phi, 6) % 360: spoke * (1, -1) for phi, spoke in spokes.items()}
            spokes = mirrored | spokes
            notes.append(f"Its cuts do not go all round, so it is taken as symmetric about phi = {plane}°.")
    if len(spokes) <= 2:
        spokes = spokes | {(phi + 90) % 360: spoke for phi, spoke in spokes.items()}
        notes.append("It has one plane only, so the beam is taken as round.")
    return spokes


def _from_cuts(
    phis: Array, thetas: Array, values: Array, code: int, frequency: float, notes: list[str]
) -> Scan:
    """The far-field scan of `values` that run by phi, theta and component.

    Angles are in degrees. A negative theta lies on the far side of the axis.
    """
    from scipy.interpolate import CubicSpline

    if len(thetas) < 5 or not (np.diff(thetas) > 0).all() or thetas[0] > 1e-6:
        raise DesignError("its cuts have to rise in theta from the axis, or through it")
    stronger, weaker, axis = _co_and_cross(values[..., 0], values[..., 1], code, np.radians(phis)[:, None])
    both = np.stack((stronger, weaker), axis=2)
    step = float(np.diff(thetas).min())
    is_two_sided = thetas[0] < -thetas[-1] / 2
    outward = np.arange(0, min(thetas[-1], -thetas[0] if is_two_sided else 90, 90) + 1e-9, step)
    spokes: dict[float, Array] = {}
    for phi, cut in zip(phis.tolist(), both, strict=True):
        for turn, side in ((0, 1), (180, -1))[: 1 + is_two_sided]:
            spokes.setdefault(round(phi + turn, 6) % 360, CubicSpline(thetas, cut)(side * outward))
    spokes = _completed(spokes, notes)
    order = sorted(spokes)
    around = CubicSpline([*order, order[0] + 360], [*map(spokes.get, (*order, order[0]))], bc_type="periodic")
    turns = np.arange(-3.0, 364)
    # On through the axis, so that the field is as smooth there as elsewhere.
    through = np.concatenate((around(turns + 180)[:, :0:-1], around(turns)), axis=1)
    polar = [
        ScanGrid(turns, np.append(-outward[:0:-1], outward), each) for each in through.transpose(2, 0, 1)
    ]
    gathered = np.cumsum((np.abs(around(turns)[..., 0]) ** 2).sum(axis=0) * np.sin(np.radians(outward)))
    holding_angle = outward[gathered.searchsorted(_HELD * gathered[-1])]
    reach = min(max(_REACH_MARGIN * holding_angle, 10 * step), outward[-1], _WIDEST)

    def field_at(u: Array, v: Array) -> list[Array]:
        theta = np.degrees(np.arcsin(np.hypot(u, v).clip(0, 1)))
        phi = np.degrees(np.arctan2(v, u)) % 360
        return [grid.at(phi, theta) for grid in polar]

    co, cross = _by_direction(field_at, reach, step)
    return Scan(True, frequency, co, cross, tuple(notes), co_axis=axis)
