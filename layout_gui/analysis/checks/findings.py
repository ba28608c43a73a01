"""The checks of a layout, and what each says when it fails."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from layout_gui.analysis.checks import blocking, gaps, gross_loss, keepouts, shields, vacuum
from layout_gui.analysis.checks.messages import blockage, collision
from layout_gui.analysis.checks.scene import Scene
from layout_gui.analysis.figures import apertures, validity
from layout_gui.analysis.finding import ERROR, WARNING, Finding, millimetres
from layout_gui.beams.crossings import Crossing
from layout_gui.beams.envelopes import Leg
from layout_gui.design.barriers import Barrier
from layout_gui.design.mechanics import CARTRIDGE
from layout_gui.geometry import pairs
from layout_gui.geometry.bodies import Solid
from layout_gui.geometry.contact import DistanceField
from layout_gui.geometry.shapes.walls import Wall
from layout_gui.geometry.vectors import Array

MOST_CONTACTS = 1000  # of bodies with bodies, and again with beams; the pairs past it are only counted


class Checked(NamedTuple):
    """The outcome of all the checks of a layout."""

    findings: tuple[Finding, ...]
    unmeasured: int  # the pairs that may touch too, in a layout with more faults than can be listed
    spoiled: dict[str, Finding]  # by path, the worst fault that makes its beam's figures untrue


def check(scene: Scene, limit: float = 0.0) -> Checked:
    """The findings, once each: errors first, collisions among them, and then the deepest.

    A positive `limit` also reports bodies and beams that come within so many mm.
    """
    unique: dict[tuple[str, tuple[str, ...], str], Finding] = {}
    spoiled: dict[str, Finding] = {}
    # No move of the optics mends these or a gross loss, so they are no concern of the solvers, which ask for
    # each finding.
    clashes = shields.check(tuple(scene.design.barriers))
    unmeasured = [clashes.unmeasured]
    wasted = [
        finding
        for beams in scene.beams
        for finding in gross_loss.check(scene.design, scene.wiring, beams.route)
    ]
    faults = [*each_finding(scene, limit, unmeasured.append), *clashes.findings, *wasted]
    faults += [finding for beams in scene.beams for finding in validity.unsure_feeds(beams)]
    faults += [finding for beams in scene.beams for finding in validity.unmodelled_parts(scene.design, beams)]
    faults += vacuum.check(scene)
    # A collision that was left unmeasured would pass for a narrow gap.
    narrow = () if any(unmeasured) else gaps.too_narrow(scene, faults)
    for finding in sorted((*faults, *keepouts.missing(scene), *narrow), key=_rank):
        unique.setdefault((finding.kind, finding.parts, finding.piece), finding)
        if finding.spoils_beam:
            spoiled.setdefault(finding.path, finding)
    return Checked(tuple(unique.values()), sum(unmeasured), spoiled)


def _rank(finding: Finding) -> tuple[bool, bool, float]:
    """The sort key that puts the gravest finding first."""
    margin = -math.inf if math.isnan(finding.margin) else finding.margin
    return finding.severity != ERROR, finding.kind != "collision", margin


def each_finding(
    scene: Scene, limit: float = 0.0, left_out: Callable[[int], None] = lambda count: None
) -> Iterator[Finding]:
    """The findings as they turn up, with the cheap checks first. A fault may come more than once.

    A positive `limit` also reports bodies and beams that come that near without touching.
    """
    yield from apertures.too_small(scene.design, scene.apertures)
    yield from apertures.missed(scene.crossings)
    for beams in scene.beams:
        yield from validity.check(beams, scene.conics)
    yield from _shapes(scene)
    yield from _against_cartridge(scene, limit)
    solids = list(scene.solids.values())
    spheres = [(solid.centre, solid.radius) for solid in solids]
    for barrier in scene.design.barriers:
        yield from _parts_in_barrier(
            [solids[index] for index in barrier.near(spheres, limit)], barrier, limit
        )
        yield from _beams_on_barrier(scene, barrier, limit)
    yield from _among_parts(scene, limit, left_out)
    yield from keepouts.check(scene, limit)


def _shapes(scene: Scene) -> Iterator[Finding]:
    for element in scene.design.all_elements():
        solid = scene.solids.get(element.name)
        if solid and (fault := element.shape_fault(solid)):
            yield Finding("shape", WARNING, (solid.name,), *fault, owners=(solid.name,), point=solid.centre)


def _against_cartridge(scene: Scene, limit: float) -> Iterator[Finding]:
    if (cup := scene.cartridge) is None:
        return
    for solid in scene.solids.values():
        if contact := cup.contact_with_solid(solid, limit):
            side, depth = cup.side_of(contact), millimetres(contact.margin)
            message = f"{solid.name} goes {depth} through the {side} of the cartridge"
            yield from collision(solid, CARTRIDGE, CARTRIDGE, contact, message)
    for leg in scene.legs:
        yield from blockage(leg, CARTRIDGE, CARTRIDGE, partial(blocking.beam_past_cup, cup, leg), limit)


def _parts_in_barrier(solids: Sequence[Solid], barrier: Barrier, limit: float) -> Iterator[Finding]:
    name, walls, panes = barrier.name, barrier.walls, barrier.panes
    for solid in solids:
        for wall in walls:
            if not wall.clears(solid.support, solid.centre, solid.radius, limit):
                yield from collision(solid, name, name, pairs.body_in_wall(solid, barrier.body, limit))
                break
        for hole, pane in panes.items():
            if pairs.may_touch(solid, pane.body, limit) and (
                contact := pairs.body_in_body(solid, pane.body, limit)
            ):
                message = (
                    f"{solid.name} lies {millimetres(contact.margin)} deep in the {pane.title} of {hole}"
                )
                yield from collision(solid, hole, hole, contact, message)


def _beams_on_barrier(scene: Scene, barrier: Barrier, limit: float) -> Iterator[Finding]:
    """The findings of beams against the walls of one barrier.

    Where a chief ray passes a wall, the check of that aperture stands for the envelope.
    """
    spheres = [leg.sphere for leg in scene.legs]
    for wall in barrier.walls:
        crossings = [crossing for crossing in scene.crossings if crossing.wall is wall]
        for leg in [scene.legs[index] for index in wall.near(spheres, limit)]:
            own = [crossing for crossing in crossings if crossing.leg.ends == leg.ends]
            if (own and wall.is_flat) or leg.clears(wall, limit):
                continue
            search = partial(blocking.wall_in_beam, wall, leg, _around(own))
            for finding in blockage(leg, barrier.name, barrier.name, search, limit):
                yield from _around_hole(scene, wall, leg, finding, limit)


def _around(crossings: Sequence[Crossing]) -> DistanceField | None:
    """A field that is positive on a curved wall about the places where a leg passes it."""
    if not crossings:
        return None
    centres = np.array([crossing.point for crossing in crossings])[..., None]
    radii = np.array([[2 * each.leg.radius_at(each.s) + each.wall.thickness] for each in crossings])

    def nearness(points: Array) -> Array:
        return (radii - np.linalg.norm(points - centres, axis=1)).max(axis=0)

    return nearness


def _around_hole(scene: Scene, wall: Wall, leg: Leg, finding: Finding, limit: float) -> Iterator[Finding]:
    """A leg's contact with a wall, recast as a clearance if it borders a hole on its path's way.

    It is dropped if that hole is too small anyway, and so has a finding of its own.
    """
    for aperture in scene.apertures:
        crossing = aperture.crossing
        if not (crossing and crossing.bore and crossing.wall is wall and aperture.path == leg.path):
            continue
        if crossing.leg.ends != leg.ends and blocking.touches_hole(leg, wall, crossing.bore, limit):
            if aperture.margin >= 0:
                depth = millimetres(finding.margin)
                yield replace(
                    finding,
                    kind="clearance",
                    severity=WARNING,
                    parts=(wall.name,),
                    message=f"The {leg.name} touches {wall.name} around its hole, by {depth}",
                    owners=(aperture.name,),
                )
            return
    yield finding


def _among_parts(scene: Scene, limit: float, left_out: Callable[[int], None]) -> Iterator[Finding]:
    """The collisions of optical parts with each other, and their blockages of beams.

    `left_out` is told how many pairs were not measured, once there are `MOST_CONTACTS`.
    """
    solids = list(scene.solids.values())

    def collisions(i: int, j: int) -> Iterator[Finding]:
        first, second = solids[i], solids[j]
        if pairs.may_touch(first, second, limit):
            yield from collision(first, second.name, second.owner, pairs.body_in_body(first, second, limit))

    def blockages(i: int, j: int) -> Iterator[Finding]:
        leg, solid = scene.legs[i], solids[j]
        if blocking.may_block(solid, leg, limit):
            yield from blockage(
                leg, solid.name, solid.owner, partial(blocking.body_in_beam, solid, leg), limit
            )

    for candidates, measure in (
        (pairs.near_bodies(solids, limit), collisions),
        (blocking.near_beams(scene.legs, solids, limit), blockages),
    ):
        count = 0
        for done, pair in enumerate(candidates.tolist()):
            if count == MOST_CONTACTS:
                left_out(len(candidates) - done)
                break
            for finding in measure(*pair):
                count += 1
                yield finding
