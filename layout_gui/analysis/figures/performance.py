"""The live figures of one path over some frequencies: its cross-polar, squint, loss and noise."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from layout_gui.analysis.figures import band, cross_polar, loss_terms, truncation
from layout_gui.analysis.figures.budget import Term
from layout_gui.analysis.figures.loss_terms import INTENDED, LossCurve
from layout_gui.analysis.figures.truncation import Throughput
from layout_gui.beams.crossings import HolePass
from layout_gui.beams.feed_polarisation import Wiring
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.design.model import Design
from layout_gui.geometry.vectors import Array
from layout_gui.optics import losses
from layout_gui.optics.conics import Conic


class Performance:
    """The live figures of one path.

    Its arrays run over `frequencies`: those of its beams, and more where a bare slab has fringes.
    """

    def __init__(
        self,
        design: Design,
        wiring: Wiring,
        beams: Beams,
        holes: Sequence[HolePass],
        conics: Mapping[str, Conic],
        known: Throughput | None = None,
    ) -> None:
        """The frequencies of `beams` must rise. `known` is a throughput that a better method has found."""
        self._design = design
        self.beams = beams
        self._holes = holes
        self._conics = conics
        self._wiring = wiring
        self.frequencies = band.with_fringes(beams.frequencies, beams.route)
        self.scatter = cross_polar.of_beams(wiring, beams)
        self.throughput = known or truncation.follow(wiring, beams, self.scatter, holes)

    def with_throughput(self, known: Throughput) -> "Performance":
        """The same figures, resting on a throughput that a better method has found."""
        return Performance(self._design, self._wiring, self.beams, self._holes, self._conics, known)

    def filled_in(self, values: Array) -> Array:
        """Values at the frequencies of its beams, interpolated to all of its own."""
        if len(values) == len(self.frequencies):
            return values
        return np.interp(self.frequencies, self.beams.frequencies, values)

    @cached_property
    def curves(self) -> list[LossCurve]:
        """Every loss, from the sky to the feed."""
        design, route = self._design, self.beams.route
        places = loss_terms.places_of(design, route)
        curves = list(loss_terms.of_materials(design, self._wiring, route, places, self.frequencies))
        slow = loss_terms.of_beam(
            self.beams, places, self._holes, self._conics, self.scatter, self.throughput
        )
        curves += [LossCurve(place, kind, self.filled_in(loss)) for place, kind, loss in slow]
        return sorted(curves, key=lambda curve: curve.place.length)

    @cached_property
    def _losses(self) -> Array:
        """The shares of the power that are lost, by curve and then by frequency."""
        return np.minimum([each.loss for each in self.curves], 1).reshape(-1, len(self.frequencies))

    @cached_property
    def _noises(self) -> Array:
        return losses.added_noise(
            self._losses, np.array([each.place.temperature for each in self.curves])[:, None]
        )

    def _of_kind(self, kind: str) -> Array:
        """A mask of the curves of one kind."""
        return np.array([each.kind == kind for each in self.curves], dtype=bool)

    @property
    def cross_polar(self) -> Array:
        """The cross-polar share on the secondary, the feed's own included.

        From horn to horn, it is that of the optics alone.
        """
        has_secondary = self.beams.route.telescope is not None
        return self.filled_in(self.throughput.cross_polar if has_secondary else self.scatter.cross_polar)

    @property
    def beam_squint(self) -> Array:
        return self.filled_in(losses.beam_squint(self.scatter.cross_polar))

    @cached_property
    def loss(self) -> Array:
        """The share of the power that is lost, but for a splitter's own share.

        No efficiency counts the mismatch of two horns, so this does.
        """
        passed = np.prod(1 - self._losses[~self._of_kind(INTENDED)], axis=0)
        return 1 - passed * (1 if self.beams.route.telescope else self.filled_in(self.beams.coupling))

    @cached_property
    def noise(self) -> Array:
        """The noise temperature that all the losses add, in K."""
        return self._noises.sum(axis=0)

    @property
    def truncation(self) -> Array:
        """The share of the power that rims cut off."""
        return 1 - np.prod(1 - self._losses[self._of_kind("truncation")], axis=0)

    @property
    def intended_loss(self) -> float:
        """The share that splitters take, which is the same at every frequency."""
        return 1 - float(np.prod(1 - self._losses[self._of_kind(INTENDED), 0]))

    @property
    def intended_noise(self) -> float:
        """The noise temperature that splitters add at the lowest frequency, in K."""
        return float(self._noises[self._of_kind(INTENDED), 0].sum())

    def column(self, frequency: float) -> int:
        """The index of the nearest of its frequencies."""
        return int(np.abs(self.frequencies - frequency).argmin())

    def terms_at(self, frequency: float) -> tuple[Term, ...]:
        """The budget's terms at one of its frequencies."""
        shares = self._losses[:, self.column(frequency)].tolist()
        return tuple(
            Term(each.place.part, each.kind, share, each.place.temperature)
            for each, share in zip(self.curves, shares, strict=True)
        )
