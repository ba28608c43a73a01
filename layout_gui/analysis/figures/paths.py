"""One path's beam, with its legs, its apertures and its losses."""

import math
from functools import cached_property

from layout_gui.analysis.figures import apertures, band, budget, cross_polar, multimode, temperatures
from layout_gui.analysis.figures.apertures import Aperture
from layout_gui.analysis.figures.performance import Performance
from layout_gui.beams import crossings
from layout_gui.beams.envelopes import Leg
from layout_gui.beams.feed_polarisation import Wiring
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.design.model import Design
from layout_gui.optics.conics import Conic
from layout_gui.optics.cross_polar import Scatter

_SLIPS = [step * math.pi / 12 for step in range(7)]  # from the horn's image to its far field


class AnalysedPath:
    """One path with its beam, legs and apertures. Its higher modes and budget are worked out on first use."""

    def __init__(
        self, design: Design, wiring: Wiring, beams: Beams, path_legs: list[Leg], conics: dict[str, Conic]
    ) -> None:
        self.design = design
        self.beams = beams
        self.legs = path_legs
        self.conics = conics
        self.route = beams.route
        self.name = beams.route.name
        self.crossings = [each for leg in path_legs for each in crossings.along_leg(leg, design.barriers)]
        self.apertures = apertures.along(beams, self.crossings)
        self.wiring = wiring

    def at(self, frequency: float) -> Beams:
        """The beam at one frequency, which need not be among the design's."""
        return self.beams.only(frequency)

    @property
    def tightest(self) -> Aperture | None:
        """The aperture with the least clearance."""
        return min(self.apertures, key=lambda aperture: aperture.clearance, default=None)

    @cached_property
    def multimode(self) -> multimode.Multimode:
        multimode.refuse_too_many(self.design)
        return multimode.evaluate(self.beams, self.apertures)

    @cached_property
    def holes(self) -> list[crossings.HolePass]:
        return crossings.hole_passes(self.crossings)

    @cached_property
    def scatter(self) -> Scatter:
        """The cross-polar and the distortion that its optics make, at the design's frequencies."""
        return cross_polar.of_beams(self.wiring, self.beams)

    @cached_property
    def performance(self) -> Performance:
        """The live figures across the band."""
        return self.performance_of(Beams(self.route, band.for_beams(self.route.band)))

    def performance_of(self, beams: Beams) -> Performance:
        """The live figures at the frequencies of some beams of this path."""
        return Performance(self.design, self.wiring, beams, self.holes, self.conics)

    def performance_at(self, frequency: float) -> Performance:
        """Live figures whose beams have this frequency among theirs."""
        if frequency in self.performance.beams.frequencies:
            return self.performance
        return self.performance_of(self.at(frequency))

    @cached_property
    def ideal_efficiency(self) -> float:
        """The aperture efficiency of its feed through perfect optics, at the goal taper.

        From horn to horn, it is the product of the shares of their power in their Gaussian beams.
        """
        route = self.route
        if telescope := route.telescope:
            radius = telescope.secondary_diameter / 2 / telescope.goal_w
            return max(route.feed.field().aperture_efficiency(radius, slip) for slip in _SLIPS)
        assert route.far_horn
        horns = (route.feed, route.far_horn)
        return math.prod(each.usable_field().gaussian_share(each.aperture_w) for each in horns)

    @cached_property
    def empty_holes(self) -> tuple[str, ...]:
        return budget.empty_holes(self.route, self.apertures)

    @cached_property
    def infrared(self) -> tuple[temperatures.Load, ...]:
        return tuple(temperatures.infrared(self.design, self.route, self.apertures))

    @cached_property
    def budgets(self) -> list[budget.Budget]:
        """The budget at each of the design's frequencies."""
        multimode.refuse_too_many(self.design)
        return [self.budget_at(frequency) for frequency in self.route.band]

    def budget_at(self, frequency: float) -> budget.Budget:
        live = self.performance_at(frequency)
        to_sky = self.route.telescope is not None
        return budget.Budget(
            terms=live.terms_at(frequency),
            beam_squint=float(live.beam_squint[live.column(frequency)]) if to_sky else math.nan,
            has_goals=to_sky,
            empty_holes=self.empty_holes,
            infrared=self.infrared,
        )

    def cross_polar_at(self, frequency: float) -> float:
        """The live estimate of the cross-polar share on the secondary, the feed's own included."""
        live = self.performance_at(frequency)
        return float(live.cross_polar[live.column(frequency)])
