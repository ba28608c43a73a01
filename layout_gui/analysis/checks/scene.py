"""The scene: everything in a layout that takes up room."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from layout_gui.analysis.figures.apertures import Aperture
from layout_gui.beams.crossings import Crossing
from layout_gui.beams.envelopes import Leg
from layout_gui.beams.feed_polarisation import Wiring
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.beams.routes import Visit
from layout_gui.design.mechanics import CadModel
from layout_gui.design.model import Design
from layout_gui.geometry.bodies import Solid
from layout_gui.geometry.shapes.cups import Cup
from layout_gui.geometry.shapes.models import Model
from layout_gui.geometry.shapes.prisms import Prism
from layout_gui.optics.conics import Conic


class Scene(NamedTuple):
    """The bodies, beams and openings of a layout, as the checks take them."""

    design: Design
    solids: Mapping[str, Solid]
    conics: Mapping[str, Conic]
    cartridge: Cup | None
    keepouts: Sequence[Prism]
    models: Sequence[Model]
    missing: Mapping[str, str]  # why each other model cannot be had
    beams: Sequence[Beams]
    wiring: Wiring
    legs: Sequence[Leg]  # of all paths, but for those that lie within another on the same run
    crossings: Sequence[Crossing]
    apertures: Sequence[Aperture]

    @property
    def visits(self) -> dict[str, Visit]:
        """The visit of each element on its own path, by name."""
        return {visit.name: visit for beams in self.beams for visit in beams.route.own}

    def holds(self, model: str, element: str) -> bool:
        """Whether the record of that name is a model which carries or contains an element."""
        record = self.design.records.get(model)
        return isinstance(record, CadModel) and element in record.holds
