"""The gaps between the optical parts, and from them to all that stands around them."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from layout_gui.analysis.checks import seats
from layout_gui.analysis.checks.messages import or_holding, parting
from layout_gui.analysis.checks.scene import Scene
from layout_gui.analysis.finding import WARNING, Finding, millimetres, titled
from layout_gui.design.barriers import Barrier
from layout_gui.geometry import nearness, pairs
from layout_gui.geometry.bodies import Body, Solid
from layout_gui.geometry.nearness import Nearest
from layout_gui.geometry.shapes.cups import Cup
from layout_gui.geometry.shapes.models import Model
from layout_gui.geometry.vectors import vector

LISTED = 5.0  # mm; the report has every pair that is this near
_LEEWAY = 0.005  # mm; a gap that is set to be just `min_gap` passes
_TIE = 0.01  # mm; pairs this near to the tightest are measured too, so that their order does not matter
_FAR = 1e9  # mm; a reach that takes in every pair
_NEAR = 4 * LISTED  # mm; the reach that is tried first
_DECIMALS = 6  # of a mm; gaps that agree so far are ordered by name
MOST_MEASURED = 5000  # pairs, the nearest first


class Gap(NamedTuple):
    """The least distance between two bodies, in mm."""

    parts: tuple[str, ...]
    gap: float  # negative in a collision, by its depth
    owners: tuple[str, ...]
    piece: str = ""  # of a CAD assembly
    nearest: Nearest | None = None
    held: bool = False  # the second is a model that holds the first, so they may touch

    @property
    def words(self) -> str:
        return f"{self.parts[0]} to {titled(self.parts[1], self.piece)}"

    def to_dict(self) -> dict[str, Any]:
        piece = {"model_part": self.piece} if self.piece else {}
        return {"parts": list(self.parts), "gap": self.gap} | piece | ({"held": True} if self.held else {})


class _Pair(NamedTuple):
    """Two bodies whose gap may have to be measured, with the cheap tests that can spare that."""

    least: float  # the gap is no less than this
    solid: Solid
    other: Body
    clears: Callable[[Solid, float], bool]  # true only if the gap is sure to be more than a limit

    def measured(self, limit: float) -> Gap | None:
        """The gap, if it is under `limit` mm."""
        if self.least >= limit or self.clears(self.solid, limit):
            return None
        nearest = nearness.between(self.solid, self.other, limit)
        return nearest and _gap(self.solid, self.other, nearest)


def _gap(first: Body, second: Body, nearest: Nearest) -> Gap:
    return Gap(
        (first.name, second.name), max(nearest.gap, 0), (first.owner, second.owner), nearest.piece, nearest
    )


def _solids_clear(other: Solid, solid: Solid, limit: float) -> bool:
    return not pairs.may_touch(solid, other, limit)


def _barrier_clears(barrier: Barrier, solid: Solid, limit: float) -> bool:
    return all(wall.clears(solid.support, solid.centre, solid.radius, limit) for wall in barrier.walls)


def _cup_clears(cup: Cup, solid: Solid, limit: float) -> bool:
    low, high = solid.centre[2] - solid.radius, solid.centre[2] + solid.radius
    near_lid = low < cup.floor + limit or (cup.ceiling is not None and high > cup.ceiling - limit)
    return not near_lid and cup.surrounds(solid.support, solid.centre, limit)


def _never(solid: Solid, limit: float) -> bool:
    return False


def _obstacles(
    scene: Scene, barriers: Sequence[Barrier]
) -> list[tuple[Body, Callable[[Solid, float], bool]]]:
    """The bodies around the optics, each with its cheap test that a solid clears it."""
    obstacles: list[tuple[Body, Callable[[Solid, float], bool]]] = []
    obstacles += [(barrier.body, partial(_barrier_clears, barrier)) for barrier in barriers]
    for barrier in barriers:
        obstacles += [(pane.body, partial(_solids_clear, pane.body)) for pane in barrier.panes.values()]
    obstacles += [(prism, _never) for prism in scene.keepouts]
    obstacles += [(model, model.clears) for model in scene.models]
    if scene.cartridge:
        obstacles.append((scene.cartridge, partial(_cup_clears, scene.cartridge)))
    return obstacles


def _pairs(scene: Scene, within: float) -> list[_Pair]:
    """The pairs whose spheres come within a distance, the nearest first. Held elements are left out."""
    solids = list(scene.solids.values())
    if not solids:
        return []
    spheres = [(solid.centre, solid.radius) for solid in solids]
    barriers = [barrier for barrier in scene.design.barriers if barrier.near(spheres, within)]
    centres = np.array([solid.centre for solid in solids]).T
    radii = np.array([solid.radius for solid in solids])
    candidates = []
    for body, clears in _obstacles(scene, barriers):
        apart = [body.beyond(s.centre) for s in solids] if isinstance(body, Model) else body.distance(centres)
        least = (np.array(apart) - radii).tolist()
        candidates += [
            _Pair(gap, solid, body, clears)
            for gap, solid in zip(least, solids, strict=True)
            if gap < within and not scene.holds(body.owner, solid.owner)
        ]
    for i, j in pairs.near_bodies(solids, within)[:MOST_MEASURED].tolist():
        first, second = solids[i], solids[j]
        if first.owner != second.owner:
            gap = math.dist(first.centre, second.centre) - first.radius - second.radius
            candidates.append(_Pair(gap, first, second, partial(_solids_clear, second)))
    return sorted(candidates, key=lambda pair: pair.least)[:MOST_MEASURED]


def _collisions(findings: Iterable[Finding]) -> list[Gap]:
    """The deepest collision of each pair of bodies, and of each piece of an assembly, as a gap."""
    deepest: dict[tuple[tuple[str, ...], str], Gap] = {}
    for finding in findings:
        if finding.kind == "collision" and not finding.margin >= 0:
            known = deepest.get((finding.parts, finding.piece))
            if known is None or finding.margin < known.gap:
                deepest[finding.parts, finding.piece] = Gap(
                    finding.parts, finding.margin, finding.owners, finding.piece
                )
    return list(deepest.values())


def _apart(scene: Scene, colliding: Iterable[Gap], limit: float) -> Iterator[Gap]:
    """The least gap of each pair that does not collide."""
    known = {each.parts for each in colliding}
    for pair in _pairs(scene, limit):
        if (pair.solid.name, pair.other.name) not in known and (gap := pair.measured(limit)):
            yield gap


def _to_other_pieces(scene: Scene, tightest: Sequence[Gap], limit: float) -> Iterator[Gap]:
    """The gaps to the further parts of each assembly that a body has come near to."""
    for model in (each for each in scene.models if each.has_pieces):
        known: dict[str, list[str]] = {}
        for gap in (each for each in tightest if each.parts[1] == model.name):
            known.setdefault(gap.parts[0], []).append(gap.piece)
        for name, pieces in known.items():
            solid = scene.solids[name]
            yield from (_gap(solid, model, each) for each in nearness.to_pieces(solid, model, limit, pieces))


def _overlaps(model: Model, solid: Solid) -> list[Gap]:
    """The overlaps of a body with the model that holds it, as negative gaps."""
    parts, owners = (solid.name, model.name), (solid.owner, model.owner)
    return [Gap(parts, -each.depth, owners, each.piece, held=True) for each in seats.overlaps(model, solid)]


def _held(scene: Scene, limit: float) -> Iterator[Gap]:
    """The gaps and overlaps of held elements with each piece of their models."""
    for model, solid in seats.held_solids(scene):
        overlaps = _overlaps(model, solid)
        yield from overlaps
        for nearest in nearness.to_pieces(solid, model, limit, [each.piece for each in overlaps]):
            yield _gap(solid, model, nearest)._replace(held=True)


def within(scene: Scene, findings: Sequence[Finding], limit: float) -> list[Gap]:
    """The gaps under `limit`, the tightest first. Each part of an assembly has its own, held or not."""
    gaps = _collisions(findings)
    if limit > 0:
        gaps += list(_apart(scene, gaps, limit))
        gaps += [*_to_other_pieces(scene, gaps, limit), *_held(scene, limit)]
    return sorted(gaps, key=lambda gap: gap.gap)


def least(scene: Scene, findings: Sequence[Finding]) -> Gap | None:
    """The deepest collision, or else the narrowest gap between two bodies."""
    if colliding := _collisions(findings):
        return min(colliding, key=lambda each: each.gap)
    # Few pairs come near, so those are all that most designs need.
    for reach in (_NEAR, _FAR):
        limit = reach
        measured = []
        for pair in _pairs(scene, reach):
            if gap := pair.measured(limit):
                measured.append(gap)
                limit = min(limit, gap.gap + _TIE)
        if measured:
            return min(measured, key=lambda each: (round(each.gap, _DECIMALS), each.parts))
    return None


def too_narrow(scene: Scene, findings: Sequence[Finding]) -> Iterator[Finding]:
    """A warning for each pair that comes nearer than `min_gap` and does not collide."""
    if (wanted := scene.design.min_gap) <= _LEEWAY:
        return
    for gap in _apart(scene, _collisions(findings), wanted - _LEEWAY):
        assert gap.nearest
        other = titled(gap.parts[1], gap.piece)
        yield Finding(
            kind="gap",
            severity=WARNING,
            parts=gap.parts,
            margin=gap.gap - wanted,
            message=f"{gap.parts[0]} is {millimetres(gap.gap)} from {other}, and {wanted:g} mm is wanted",
            owners=gap.owners,
            point=vector(gap.nearest.point),
            piece=gap.piece,
            remedy=or_holding(scene.design, gap.owners[1], gap.owners[0], parting(gap.gap - wanted)),
        )


def _bodies_of(scene: Scene, owner: str) -> list[Body]:
    barriers = scene.design.barriers
    bodies = [
        *scene.solids.values(),
        *scene.keepouts,
        *scene.models,
        *(barrier.body for barrier in barriers),
        scene.cartridge,
    ]
    own = [body for body in bodies if body and body.owner == owner]
    return own or [pane.body for barrier in barriers for name, pane in barrier.panes.items() if name == owner]


def between(scene: Scene, findings: Sequence[Finding], first: str, second: str) -> Gap | None:
    """The least gap between the bodies of any two records; None where one has no body."""
    owners = {first, second}
    colliding = [each for each in _collisions(findings) if {*each.owners} == owners]
    gaps = []
    for pair in itertools.product(_bodies_of(scene, first), _bodies_of(scene, second)):
        body, other = sorted(pair, key=lambda each: isinstance(each, Model))  # a model goes second
        if nearest := nearness.between(body, other):
            gaps.append(_gap(body, other, nearest)._replace(owners=(first, second)))
    # The surfaces of a model and of a body that lies wholly in it do not meet.
    gaps += [
        overlap._replace(gap=0.0)
        for model, solid in seats.held_solids(scene)
        if {model.owner, solid.owner} == owners
        for overlap in _overlaps(model, solid)
    ]
    return min(colliding or gaps, key=lambda each: each.gap, default=None)
