"""Everything that takes up room."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from layout_gui.analysis.apertures import Aperture
from layout_gui.analysis.beams import Beams
from layout_gui.analysis.crossings import Crossing
from layout_gui.analysis.legs import Leg
from layout_gui.analysis.rays import Station
from layout_gui.analysis.wires import Wiring
from layout_gui.design.mechanics import CadModel
from layout_gui.design.model import Design
from layout_gui.geometry.bodies import Solid
from layout_gui.geometry.cups import Cup
from layout_gui.geometry.models import Model
from layout_gui.geometry.prisms import Prism
from layout_gui.optics.conics import Conic


class Scene(NamedTuple):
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
    def stations(self) -> dict[str, Station]:
        """The station of each element on its own path, by name."""
        return {station.name: station for beams in self.beams for station in beams.route.own}

    def holds(self, model: str, element: str) -> bool:
        """Whether the record of that name is a model which carries or contains an element."""
        record = self.design.records.get(model)
        return isinstance(record, CadModel) and element in record.holds
