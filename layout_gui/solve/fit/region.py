"""Where in the folded view a mirror may go, and the optics still work."""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from layout_gui.analysis.checks import findings
from layout_gui.analysis.finding import ERROR, Finding
from layout_gui.analysis.result import Analysis, Layout
from layout_gui.design.keys import DesignError
from layout_gui.geometry.vectors import Array, dot, subtract
from layout_gui.solve.fit.compliance import Compliance
from layout_gui.solve.fit.seating import Seating
from layout_gui.solve.kinematics import constraints, moving
from layout_gui.solve.kinematics.linkage import visits_of
from layout_gui.solve.match import all_paths
from layout_gui.solve.match.closed_form import LEAST_COUPLING

_FIRST_CELLS = 8  # along each side of the coarsest mesh; each level doubles them
_LEVELS = 5  # of refinement, as a rule
_MOST_LEVELS = 7  # for a small region
_ENOUGH_NODES = 150  # on the edge; a region with fewer is small, and is looked at more finely
_SLACK = 0.005  # of the coupling; what a path that already falls short may lose
_POOR = 0.95  # a path that couples less than this is given no slack
_SAME_COUPLING = 1e-9  # a smaller loss of coupling is rounding
_SAME_MARGIN = 1e-6  # mm; a finding whose margin changes less is unchanged
_REACH = 1.2  # from the mirror to the area's edge, in lengths of its longest leg
_USUAL_APERTURE = 10  # mm; sets the strip's width for a mirror with no aperture
_REACHED = 0.11  # mm; just over the shortest leg
_FULL_LEVELS = 2  # after these, only the region's edge is looked at again


class Region(NamedTuple):
    """The places where a mirror may go, and the cross-polar there, on a mesh of the folded view."""

    name: str
    points: Array  # rows × columns × (x, z)
    allowed: Array
    cross_polar: Array  # the worst in the band; NaN where the mirror cannot be put
    final: bool  # whether no finer mesh follows


class _Area(NamedTuple):
    """A rectangle of the folded view, by one corner and two sides, each as (x, z) in mm."""

    corner: Array
    across: Array
    up: Array
    is_strip: bool  # whether the mirror can only slide along `up`


def explore(
    analysis: Analysis,
    name: str,
    stopped: Callable[[], bool],
    *,
    hold: bool = False,
    fixed_feed: bool = False,
) -> Iterator[Region]:
    """Yield a mirror's region on ever finer meshes. An anchored mirror has none.

    `stopped` is asked at every point. With `hold`, the match is restored at each point before it is judged.
    """
    design = analysis.design
    visit = analysis.visits[name]
    if visit.element.anchored:
        return
    path = design.path_of(name)
    test = _LayoutTest(analysis, name)
    locked = all_paths.joints_locked_by_drag(design, name)
    corner, across, up, is_strip = _area_to_explore(analysis, name)

    def probe(x: float, z: float) -> tuple[bool, float]:
        """Whether the layout works with the mirror here, and its worst cross-polar."""
        target = (x, visit.position[1], z)
        try:
            moved = constraints.move(design, name, target, loose_feed=hold and not fixed_feed)
            # Made and anchored parts can keep a mirror short of its target. The ray does that to the first.
            miss = subtract(visits_of(moved)[name].position, target)
            shortfall = abs(dot(miss, visit.incoming)) if is_strip else math.hypot(*miss)
            if shortfall > _REACHED:
                return False, math.nan
            layout = Layout(
                all_paths.hold(design, moved, fixed_feed=fixed_feed, locked=locked) if hold else moved
            )
        except DesignError:
            return False, math.nan
        return test.passed_by(layout), _cross_polar(layout, path)

    allowed: Array = np.zeros(0)
    cross_polar: Array = np.zeros(0)
    known: Array = np.zeros(0)
    for level in range(_MOST_LEVELS):
        count = _FIRST_CELLS * 2**level + 1
        shares = np.linspace(0, 1, count)
        columns = np.full(1, 0.5) if is_strip else shares
        points = corner + shares[:, None, None] * up + columns[None, :, None] * across
        if level:
            allowed = _doubled(allowed.astype(float)) > 0.5
            cross_polar = _doubled(cross_polar)
            coarser = known
            known = np.zeros_like(allowed)
            known[::2, ::2] = coarser
        else:
            allowed = np.zeros(points.shape[:2], bool)
            cross_polar = np.zeros(points.shape[:2])
            known = allowed.copy()
        # Where a point proves other than was guessed, the edge has moved, and is followed.
        probes_all = level < _FULL_LEVELS or is_strip
        while True:
            todo = ~known & (_on_edge(allowed) | probes_all)
            if not todo.any():
                break
            for row, column in np.argwhere(todo).tolist():
                if stopped():
                    return
                allowed[row, column], cross_polar[row, column] = probe(*points[row, column].tolist())
            known |= todo
        detailed = is_strip or not allowed.any() or _on_edge(allowed).sum() >= _ENOUGH_NODES
        final = level == _MOST_LEVELS - 1 or (level >= _LEVELS - 1 and bool(detailed))
        if is_strip:
            sides = np.concatenate((points - across / 2, points + across / 2), axis=1)
            yield Region(name, sides, allowed.repeat(2, axis=1), cross_polar.repeat(2, axis=1), final)
        else:
            yield Region(name, points, allowed.copy(), cross_polar.copy(), final)
        if final:
            return


class _LayoutTest:
    """The test of whether a layout still works once one mirror has moved.

    It asks for no error, no fault that spoils a beam, every path coupled, and the live requirements met on
    each path that the mirror belongs to.
    """

    def __init__(self, analysis: Analysis, name: str) -> None:
        # A fault that has nothing to do with this mirror stays exactly as it is, wherever the mirror goes.
        self.unrelated = {
            (finding.kind, finding.parts, finding.piece): finding.margin
            for finding in analysis.findings
            if name not in finding.owners
        }
        self.seating = Seating(analysis.scene)
        # A path that falls a little short as it is, as some published ones do, may not get much worse.
        self.least = [
            min(LEAST_COUPLING, now - _SLACK) if now >= _POOR else LEAST_COUPLING
            for now in _couplings(analysis)
        ]
        self.compliance = Compliance(analysis)
        self.bystanders = {
            number: now
            for number, (path, now) in enumerate(zip(analysis.paths, _couplings(analysis), strict=True))
            if all(visit.name != name for visit in path.route.visits)
        }

    def passed_by(self, layout: Layout) -> bool:
        for number, coupling in enumerate(_couplings(layout)):
            if not coupling >= min(self.least[number], self.bystanders.get(number, 1) - _SAME_COUPLING):
                return False
        worst_margins: dict[tuple[str, tuple[str, ...], str], float] = {}
        all_findings = itertools.chain(
            findings.each_finding(layout.scene), self.seating.collisions(layout.scene)
        )
        for finding in filter(_is_grave, all_findings):
            key = finding.kind, finding.parts, finding.piece
            if key not in self.unrelated:
                return False
            worst_margins[key] = min(finding.margin, worst_margins.get(key, 0))
        if any(abs(margin - self.unrelated[key]) >= _SAME_MARGIN for key, margin in worst_margins.items()):
            return False
        concerned = [path for number, path in enumerate(layout.paths) if number not in self.bystanders]
        return next(self.compliance.misses(concerned), None) is None


def _is_grave(finding: Finding) -> bool:
    return finding.severity == ERROR or finding.spoils_beam


def _couplings(layout: Layout) -> list[float]:
    return [float(path.beams.coupling.min()) for path in layout.paths]


def _cross_polar(layout: Layout, path: str) -> float:
    return float(layout.path(path).scatter.cross_polar.max())


def _on_edge(allowed: Array) -> Array:
    """A mask of the nodes that differ from one beside them."""
    padded = np.pad(allowed, 1, mode="edge")
    beside = np.array((padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2], padded[1:-1, 2:]))
    return (beside != allowed).any(axis=0)


def _doubled(values: Array) -> Array:
    """The mesh with a node between each two, holding their mean."""
    for _ in range(2):
        finer = np.empty((2 * len(values) - 1, values.shape[1]))
        finer[::2], finer[1::2] = values, (values[1:] + values[:-1]) / 2
        values = finer.T
    return values


def _area_to_explore(analysis: Analysis, name: str) -> _Area:
    """The area about a mirror; a mere strip for a mirror that is held to its ray."""
    design, visit = analysis.design, analysis.visits[name]
    path = analysis.path(design.path_of(name))
    here = np.array(visit.position[::2])
    reach = _REACH * max(leg.length for leg in path.legs if name in leg.ends)
    low, high = here - reach, here + reach
    cartridge = design.cartridge
    if cartridge and visit.position[2] < design.cartridge_top:
        low = np.array((-cartridge.diameter / 2, max(cartridge.floor, low[1] - reach)))
        high = np.array((cartridge.diameter / 2, max(min(design.cartridge_top, high[1] + reach), low[1] + 1)))
    if moving.is_free(path.route, name):
        # A node lies where the mirror is now, so that its own island is found, however small.
        cell = (high - low) / (_FIRST_CELLS - 1)
        across, up = np.diag(_FIRST_CELLS * cell)
        return _Area(low + (here - low) % cell - cell, across, up, is_strip=False)
    ray = np.array(visit.incoming[::2])
    side = np.array((-ray[1], ray[0])) * (visit.element.aperture or _USUAL_APERTURE) / 3
    ahead = max(float((corner - here) @ ray) for corner in (low, high))
    return _Area(
        here - visit.length * ray - side / 2, side, ray * (visit.length + max(ahead, 1)), is_strip=True
    )
