"""The analysis of a whole design, which every view, table and export reads."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from layout_gui.analysis import report
from layout_gui.analysis.checks import advice, findings, gaps, model_notes
from layout_gui.analysis.checks.advice import Advice
from layout_gui.analysis.checks.gaps import Gap
from layout_gui.analysis.checks.scene import Scene
from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.finding import ERROR
from layout_gui.beams import envelopes, placement, routes
from layout_gui.beams.feed_polarisation import Wiring
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.beams.poses import Poses, entry_ray, place
from layout_gui.beams.routes import Visit
from layout_gui.cad import library
from layout_gui.design.keys import DesignError, suggestion
from layout_gui.design.mechanics import CARTRIDGE
from layout_gui.design.model import Design
from layout_gui.geometry.shapes.cups import Cup
from layout_gui.geometry.shapes.models import Model
from layout_gui.geometry.vectors import Vector, along, vector
from layout_gui.optics.conics import Conic

_EXTRA_REACH = 0.1  # mm, so that a gap of just the listed size is listed too


class Layout:
    """A design with its beams traced and its bodies in place, not yet checked."""

    def __init__(self, design: Design, poses: Poses | None = None) -> None:
        """Trace the beams and build the bodies. Without `poses`, the parts stand as the design operates."""
        self.design = design
        self.poses = poses or place(design)
        followed = routes.follow(design, self.poses)
        self.wiring = Wiring(design, followed)
        traced = [Beams(route, np.array(route.band, dtype=float)) for route in followed]
        self.sites = placement.sites(traced, self.poses, design.shaping_frequency)
        self.conics = {name: site.conic for name, site in self.sites.items() if site.conic}
        self.solids = placement.build(design, self.sites)
        self.keepouts = [keepout.body for keepout in design.extrusions]
        self.models: list[Model] = []
        missing = {}
        for record in design.models:
            try:
                self.models.append(library.cold_body(design, record))
            except DesignError as error:
                missing[record.name] = str(error)
        self.cartridge = None
        if cartridge := design.cartridge:
            radius, top = cartridge.diameter / 2, design.cartridge_top
            self.cartridge = Cup(CARTRIDGE, radius, cartridge.floor, top, cartridge.ceiling)
        self.visits: dict[str, Visit] = {visit.name: visit for beams in traced for visit in beams.route.own}
        landmarks = self._landmarks()
        self.paths = [
            AnalysedPath(
                design, self.wiring, beams, envelopes.build(beams, self.solids, landmarks), self.conics
            )
            for beams in traced
        ]
        self.scene = Scene(
            design=design,
            solids=self.solids,
            conics=self.conics,
            cartridge=self.cartridge,
            keepouts=self.keepouts,
            models=self.models,
            missing=missing,
            beams=traced,
            wiring=self.wiring,
            legs=envelopes.widest_of(leg for path in self.paths for leg in path.legs),
            crossings=[crossing for path in self.paths for crossing in path.crossings],
            apertures=[aperture for path in self.paths for aperture in path.apertures],
        )

    def _landmarks(self) -> list[tuple[Vector, float]]:
        """The centre and the radius, in mm, of each sphere that the incoming beam has to reach above."""
        spheres = [(solid.centre, solid.radius) for solid in self.solids.values()]
        spheres += [(visit.position, 0.0) for visit in self.visits.values()]
        spheres += [(point, 0.0) for barrier in self.design.barriers for point in barrier.landmarks]
        entry, incoming, _ = entry_ray(self.design)
        walls = (wall for barrier in self.design.barriers if not barrier.is_deck for wall in barrier.walls)
        for wall in walls:
            pierced = (s for s, _ in wall.pierced(entry, incoming) if -self.design.to_secondary < s < 0)
            spheres += [(along(entry, incoming, s), 0.0) for s in pierced]
        corners = [prism.corners() for prism in self.keepouts] + [model.corners() for model in self.models]
        return spheres + [(vector(corner), 0.0) for columns in corners for corner in columns.T]

    def path(self, name: str) -> AnalysedPath:
        """The path of that name. Raises `DesignError` if there is none."""
        for path in self.paths:
            if path.name == name:
                return path
        raise DesignError(
            f"there is no path '{name}'; {suggestion(name, (path.name for path in self.paths))}"
        )

    def conic(self, name: str) -> Conic | None:
        """The surface of a curved mirror; None for any other name."""
        return self.conics.get(name)


class Warming(NamedTuple):
    """What ties a layout at 20 °C to the receiver as it operates."""

    cold: "Analysis"
    poses: Poses  # they do not lie on one reflected ray, so the warm design's keys alone do not give them


class Analysis(Layout):
    """A checked design. `design`, `findings` and `to_dict` are public; the rest serves the editor."""

    def __init__(self, design: Design, warming: Warming | None = None) -> None:
        """Check a design. With `warming`, the bodies are those at 20 °C, and the findings the cold ones."""
        super().__init__(design, warming.poses if warming else None)
        self.warming = warming
        self._checked: findings.Checked = warming.cold._checked if warming else findings.check(self.scene)
        self.findings, self.unmeasured, self.spoiled = self._checked

    @property
    def cold(self) -> "Analysis":
        """The analysis of the design as it operates, which is where every figure of a beam comes from."""
        return self.warming.cold if self.warming else self

    def to_dict(self) -> dict[str, Any]:
        """The report, ready for strict JSON."""
        return report.build(self.design, self.paths, self.findings, self.unmeasured, self.gaps)

    @cached_property
    def least_gap(self) -> Gap | None:
        """The deepest collision, or else the narrowest gap between two bodies."""
        return gaps.least(self.scene, self.findings)

    def gap_between(self, first: str, second: str) -> Gap | None:
        """The least gap between the bodies of two records; None where one has no body."""
        return gaps.between(self.scene, self.findings, first, second)

    @cached_property
    def gaps(self) -> list[Gap]:
        """The gaps of all near pairs, or else the least gap.

        With more faults than can be listed, it has only the collisions.
        """
        reach = -math.inf if self.unmeasured else max(gaps.LISTED, self.design.min_gap) + _EXTRA_REACH
        near = gaps.within(self.scene, self.findings, reach)
        return near or list(filter(None, [self.least_gap]))

    @property
    def error_count(self) -> int:
        return sum(finding.severity == ERROR for finding in self.findings)

    @cached_property
    def advice(self) -> list[Advice]:
        """All the notes, with those about CAD models, which take searches."""
        return [*self.quick_advice, *model_notes.gather(self.scene)]

    @cached_property
    def quick_advice(self) -> list[Advice]:
        """The notes that take no search, for the frames of a drag."""
        return advice.gather(self.scene, self.findings)
