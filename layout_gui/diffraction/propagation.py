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
_FAR = 1e8  # mm
_ON_THE_SECONDARY = Density(20, 56)  # what the beam on the sky needs


class TooLarge(DesignError):
    """A path that would need too many points. `part` is the one that causes it."""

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
        return self.radiating * float((self.field.flux * self.samples.areas).sum())

    @property
    def sent(self) -> float:
        """The power that goes on along the path."""
        return max(self.power - self.dumped, 0.0)


class SamplingPlan:
    """How densely each stage has to be sampled, from the geometry alone."""

    def __init__(self, stages: Sequence[Stage], spreads: dict[str, float], wavelength: float) -> None:
        """`spreads` has the beam's half-angle at each wire grid."""
        self.stages, self.spreads, self.wavelength = stages, spreads, wavelength
        self.groups: list[list[Stage]] = [[stages[0]]]
        for before, stage in itertools.pairwise(stages):
            joins = stage is not stages[-1] and screens.are_close(before, stage, wavelength)
            self.groups[-1].append(stage) if joins else self.groups.append([stage])
        firsts, lasts = ([sampling.outline(group[i]) for group in self.groups] for i in (0, -1))
        end = np.array(along(stages[-1].point, stages[-1].leaving, _FAR))[:, None]
        self.needs: list[Density | float] = []  # or a grid's pitch
        for group, sources, targets in zip(self.groups, [None, *lasts], [*firsts[1:], end], strict=False):
            if self.launches(group[0]):
                first_met = firsts[sum(map(self.launches, stages))]
                self.needs.append(sampling.needed(group[0], None, first_met, wavelength))
            elif len(group) > 1 and sources is not None:
                self.needs.append(screens.cell_for(group, sources, targets, wavelength))
            else:
                self.needs.append(sampling.needed(group[0], sources, targets, wavelength))
        if not stages[-1].aperture and isinstance(last := self.needs[-1], Density):
            self.needs[-1] = Density(*map(max, last, _ON_THE_SECONDARY))

    def launches(self, stage: Stage) -> bool:
        """The feed does, and so does an opening at its lip."""
        return stage.aperture is not None and stage is not self.stages[-1]

    def counts(self, fineness: float) -> list[tuple[int, int]]:
        """The points at which the field enters each group, and those from which it leaves."""

        def count(stage: Stage, need: Density | float) -> int:
            if isinstance(need, Density):
                return need.scaled(fineness).points
            return math.ceil(math.pi * (stage.radius * fineness / need) ** 2)

        return [
            (count(group[0], need), count(group[-1], need))
            for group, need in zip(self.groups, self.needs, strict=True)
        ]

    def pairs(self, fineness: float) -> list[int]:
        """To be summed on the way from each group to the next."""
        counts = self.counts(fineness)
        hops = zip(self.groups, self.groups[1:], counts, counts[1:], strict=False)
        return [
            leaving
            * entering
            * (1 if here[-1].reflects else 2)
            * (len(wire_grids.PLACES) if there[0].wires else 1)
            * (not self.launches(there[0]))
            for here, there, (_, leaving), (entering, _) in hops
        ]

    def check(self, fineness: float) -> None:
        """Raises `TooLarge`."""
        sizes = [
            need.scaled(fineness).points
            if isinstance(need, Density)
            else (2 * max(s.radius for s in group) * fineness / need) ** 2
            for group, need in zip(self.groups, self.needs, strict=True)
        ]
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
        steps: list[Step] = []
        for group, need in zip(self.groups, self.needs, strict=True):
            if not isinstance(need, Density):
                steps += self._through_screens(group, need / fineness, steps[-1], tally)
            elif not self.launches(group[0]):
                steps.append(
                    self.met(group[0], sampling.samples(group[0], need.scaled(fineness)), steps[-1], tally)
                )
            else:
                steps.append(
                    launched(group[0], sampling.samples(group[0], need.scaled(fineness)), self.wavelength)
                )
        return steps

    def aimed(self, steps: Sequence[Step], index: int, targets: Array, fineness: float, tally: Tally) -> Step:
        """One of the steps, sampled afresh so that its currents can also be summed toward other targets."""
        step = steps[index]
        if step.grid:
            return step
        sources = None if self.launches(step.stage) else sampling.outline(steps[index - 1].stage)
        density = sampling.needed(step.stage, sources, targets, self.wavelength).scaled(fineness)
        if density.points <= step.samples.points.shape[1] / 1.5:
            return step
        if density.points > MOST_POINTS:
            raise TooLarge(step.stage.name, f"{step.stage.name} would need more than {MOST_POINTS:,} points")
        samples = sampling.samples(step.stage, density)
        if sources is not None:
            return self.met(step.stage, samples, steps[index - 1], tally)
        return launched(step.stage, samples, self.wavelength)

    def arriving(self, stage: Stage, points: Array, before: Step, tally: Tally) -> VectorField:
        targets = points - stage.advance * np.array(stage.arriving)[:, None]
        return before.currents.field_at(targets, self.wavelength, tally)

    def met(self, stage: Stage, samples: SurfaceSamples, before: Step, tally: Tally) -> Step:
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
        points, areas = samples
        if stage.reflects:
            return Currents(points, -2 * cross(areas, field.magnetic))
        if stage.foci:
            areas = areas * np.exp(1j * math.tau * stage.lead(points) / self.wavelength)
        return Currents.passing(points, areas, field)

    def _through_screens(self, group: list[Stage], cell: float, before: Step, tally: Tally) -> Iterator[Step]:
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
    return beam_frame(stage, Y if abs(dot(stage.arriving, Y)) < 0.9 else Z)


def launched(stage: Stage, samples: SurfaceSamples, wavelength: float) -> Step:
    """A feed's own field, scaled so that it radiates a power of 1."""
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
