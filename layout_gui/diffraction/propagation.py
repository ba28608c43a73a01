"""Carries the field from a feed along its stages, at one sampling."""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from layout_gui.design.keys import DesignError
from layout_gui.diffraction import sampling, screens, wire_grids
from layout_gui.diffraction.currents import Currents, Tally, VectorField, cross
from layout_gui.diffraction.radiation import radiated
from layout_gui.diffraction.sampling import Density, SurfaceSamples
from layout_gui.diffraction.screens import FourierGrid
from layout_gui.diffraction.stages import Stage, beam_frame
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.vectors import Array, Y, Z, along, dot

MOST_POINTS = 400_000  # on one part
MOST_PAIRS = 40_000_000_000  # in one sampling of a path
_FAR = 1e8  # mm, to a target that stands for the far field
_SPARE_DENSITY = 1.5  # a step is reused for other targets if it has this many times the points they need
_NEARLY_ALONG = 0.9  # the cosine past which a beam is too near to y for that to be its frame's axis
_ON_THE_SECONDARY = Density(20, 56)  # what the beam on the sky needs


class TooLarge(DesignError):
    """The refusal of a path that would need too many points. `part` is the one that causes it."""

    def __init__(self, part: str, message: str) -> None:
        super().__init__(message)
        self.part = part


class Step(NamedTuple):
    """The field that arrives at one stage, and the currents that carry it on."""

    stage: Stage
    samples: SurfaceSamples
    field: VectorField
    currents: Currents
    grid: FourierGrid | None = None
    cells: Array | None = None  # those of the grid that its samples stand for
    dumped: float = 0.0  # the power that a wire grid sends the other way
    radiating: float = 1.0  # the share of its flux that a feed's aperture radiates

    @property
    def power(self) -> float:
        """The power that arrives within the stage's rim, as a share of the feed's."""
        return self.radiating * float((self.field.flux * self.samples.areas).sum())

    @property
    def sent(self) -> float:
        """The power that goes on along the path."""
        return max(self.power - self.dumped, 0.0)


def _grouped(stages: Sequence[Stage], wavelength: float) -> list[list[Stage]]:
    """The stages in groups. Close openings share a group, and every other stage is alone in one."""
    groups = [[stages[0]]]
    for before, stage in itertools.pairwise(stages):
        if stage is not stages[-1] and screens.are_close(before, stage, wavelength):
            groups[-1].append(stage)
        else:
            groups.append([stage])
    return groups


class SamplingPlan:
    """The density at which each stage has to be sampled, from the geometry alone.

    Its methods take a `fineness`, which multiplies every density in both directions.
    """

    def __init__(self, stages: Sequence[Stage], spreads: dict[str, float], wavelength: float) -> None:
        """Plan for a wavelength in mm. `spreads` has the beam's half-angle at each wire grid, by name."""
        self.stages = stages
        self.spreads = spreads
        self.wavelength = wavelength
        self.groups = _grouped(stages, wavelength)
        self.needs = self._needs()

    def _needs(self) -> list[Density | float]:
        """The density for each group, or the pitch of its grid in mm if it is one of close openings."""
        stages = self.stages
        firsts = [sampling.outline(group[0]) for group in self.groups]
        lasts = [sampling.outline(group[-1]) for group in self.groups]
        end = np.array(along(stages[-1].point, stages[-1].leaving, _FAR))[:, None]
        needs: list[Density | float] = []
        for group, sources, targets in zip(self.groups, [None, *lasts], [*firsts[1:], end], strict=False):
            if self.launches(group[0]):
                first_met = firsts[sum(map(self.launches, stages))]
                needs.append(sampling.needed(group[0], None, first_met, self.wavelength))
            elif len(group) > 1 and sources is not None:
                needs.append(screens.cell_for(group, sources, targets, self.wavelength))
            else:
                needs.append(sampling.needed(group[0], sources, targets, self.wavelength))
        last = needs[-1]
        if not stages[-1].aperture and isinstance(last, Density):
            needs[-1] = Density(*map(max, last, _ON_THE_SECONDARY))
        return needs

    def launches(self, stage: Stage) -> bool:
        """Whether a stage sends the feed's own field, as the feed and an opening at its lip do."""
        return stage.aperture is not None and stage is not self.stages[-1]

    def counts(self, fineness: float) -> list[tuple[int, int]]:
        """The numbers of points at which the field enters each group, and from which it leaves."""

        def count(stage: Stage, need: Density | float) -> int:
            if isinstance(need, Density):
                return need.scaled(fineness).points
            return math.ceil(math.pi * (stage.radius * fineness / need) ** 2)

        return [
            (count(group[0], need), count(group[-1], need))
            for group, need in zip(self.groups, self.needs, strict=True)
        ]

    def pairs(self, fineness: float) -> list[int]:
        """The number of pairs of points to sum on the way from each group to the next."""
        counts = self.counts(fineness)
        hops = zip(self.groups, self.groups[1:], counts, counts[1:], strict=False)
        pairs = []
        for here, there, (_, leaving), (entering, _) in hops:
            kinds_of_current = 1 if here[-1].reflects else 2  # an opening has magnetic currents too
            places = len(wire_grids.PLACES) if there[0].wires else 1
            pairs.append(0 if self.launches(there[0]) else leaving * entering * kinds_of_current * places)
        return pairs

    def check(self, fineness: float) -> None:
        """Raise `TooLarge` if a sampling would pass the limit of points or of pairs."""

        def points(group: list[Stage], need: Density | float) -> float:
            if isinstance(need, Density):
                return need.scaled(fineness).points
            return (2 * max(stage.radius for stage in group) * fineness / need) ** 2

        sizes = [points(group, need) for group, need in zip(self.groups, self.needs, strict=True)]
        if max(sizes) <= MOST_POINTS and sum(self.pairs(fineness)) <= MOST_PAIRS:
            return
        stage = max(self.groups[int(np.argmax(sizes))], key=lambda each: each.radius)
        limit = (
            f"{MOST_POINTS:,} points on a part"
            if max(sizes) > MOST_POINTS
            else f"{MOST_PAIRS:,} pairs of points"
        )
        raise TooLarge(
            stage.name,
            f"{stage.name} is {2 * stage.radius / self.wavelength:,.0f} wavelengths across and would need "
            f"{max(sizes):,.0f} points, which is past the limit of {limit} for physical optics",
        )

    def follow(self, fineness: float, tally: Tally) -> list[Step]:
        """The step at each stage, found by carrying the field from the feed on."""
        steps: list[Step] = []
        for group, need in zip(self.groups, self.needs, strict=True):
            if not isinstance(need, Density):
                steps += self._through_screens(group, need / fineness, steps[-1], tally)
                continue
            stage = group[0]
            samples = sampling.samples(stage, need.scaled(fineness))
            if self.launches(stage):
                steps.append(launched(stage, samples, self.wavelength))
            else:
                steps.append(self.met(stage, samples, steps[-1], tally))
        return steps

    def aimed(self, steps: Sequence[Step], index: int, targets: Array, fineness: float, tally: Tally) -> Step:
        """The step at `index`, sampled afresh if its currents are too sparse for other targets."""
        step = steps[index]
        if step.grid:
            return step
        sources = None if self.launches(step.stage) else sampling.outline(steps[index - 1].stage)
        density = sampling.needed(step.stage, sources, targets, self.wavelength).scaled(fineness)
        if density.points <= step.samples.points.shape[1] / _SPARE_DENSITY:
            return step
        if density.points > MOST_POINTS:
            raise TooLarge(step.stage.name, f"{step.stage.name} would need more than {MOST_POINTS:,} points")
        samples = sampling.samples(step.stage, density)
        if sources is not None:
            return self.met(step.stage, samples, steps[index - 1], tally)
        return launched(step.stage, samples, self.wavelength)

    def arriving(self, stage: Stage, points: Array, before: Step, tally: Tally) -> VectorField:
        """The field that the step before sends to points at a stage, allowing for windows on the way."""
        targets = points - stage.advance * np.array(stage.arriving)[:, None]
        return before.currents.field_at(targets, self.wavelength, tally)

    def met(self, stage: Stage, samples: SurfaceSamples, before: Step, tally: Tally) -> Step:
        """The step at a stage that the field of the step before falls on."""
        field = self.arriving(stage, samples.points, before, tally)
        if not stage.wires:
            return Step(stage, samples, field, self._induced(stage, samples, field))
        nearby = partial(self.arriving, stage, before=before, tally=tally)
        in_wires = wire_grids.current(
            stage, samples, field, nearby, self.spreads[stage.name], self.wavelength
        )
        # The wires radiate what the field works on them, half to either side.
        reflected = float((field.electric * in_wires.conj()).real.sum()) / 2
        step = Step(stage, samples, field, Currents(samples.points, in_wires))
        if stage.reflects:
            return step._replace(dumped=max(step.power - reflected, 0.0))
        passing = Currents.passing(*samples, field)
        return step._replace(
            currents=passing._replace(electric=passing.electric + in_wires), dumped=reflected
        )

    def _induced(self, stage: Stage, samples: SurfaceSamples, field: VectorField) -> Currents:
        """The currents that carry a field on from a mirror, a lens or an opening."""
        points, areas = samples
        if stage.reflects:
            return Currents(points, -2 * cross(areas, field.magnetic))
        if stage.foci:
            areas = areas * np.exp(1j * math.tau * stage.lead(points) / self.wavelength)
        return Currents.passing(points, areas, field)

    def _through_screens(self, group: list[Stage], cell: float, before: Step, tally: Tally) -> Iterator[Step]:
        """The steps at a group of close openings, which share a grid of pitch `cell`."""
        grid = FourierGrid(group, square_frame(group[0]), cell, self.wavelength)
        for stage in group:
            points = grid.points(stage)
            cover = grid.cover(stage, points)
            cells = np.flatnonzero(cover)
            samples = SurfaceSamples(points[:, cells], np.outer(stage.arriving, cover[cells] * cell**2))
            if before.grid is grid and before.cells is not None:
                distance = before.stage.length - stage.length - stage.advance
                (everywhere,) = grid.carried(before.currents, before.cells, [distance])
                field = VectorField(*(each[:, cells] for each in everywhere))
                tally(0)
            else:
                field = self.arriving(stage, samples.points, before, tally)
            before = Step(stage, samples, field, self._induced(stage, samples, field), grid, cells)
            yield before


def square_frame(stage: Stage) -> Frame:
    """A frame square to the beam that arrives at a stage, for when any roll will do."""
    return beam_frame(stage, Y if abs(dot(stage.arriving, Y)) < _NEARLY_ALONG else Z)


def launched(stage: Stage, samples: SurfaceSamples, wavelength: float) -> Step:
    """The step of a feed's own field, scaled so that it radiates a power of 1."""
    assert stage.aperture and stage.disc
    x, y, _ = stage.disc.local(samples.points)
    electric = stage.disc.axes[:2].T @ np.array(stage.aperture.at(x, y, wavelength))
    radiating = radiated(stage.aperture, wavelength)
    electric *= np.exp(1j * math.tau * stage.lead(samples.points) / wavelength) / math.sqrt(radiating)
    forward = stage.disc.axes[2][:, None]
    field = VectorField(electric, cross(forward, electric))
    areas = forward * np.linalg.norm(samples.areas, axis=0)
    currents = Currents.passing(samples.points, areas, field)
    return Step(stage, SurfaceSamples(samples.points, areas), field, currents, radiating=radiating)
