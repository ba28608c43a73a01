"""The design as a whole, and the rules that tie its records together."""

import statistics
from collections.abc import Iterator
from dataclasses import field
from functools import cached_property
from typing import Any, ClassVar

from layout_gui.design import alma, plain
from layout_gui.design.barriers import Barrier, Plate
from layout_gui.design.doubts import Doubt
from layout_gui.design.elements import Element
from layout_gui.design.enclosures import Enclosure
from layout_gui.design.keys import (
    DesignError,
    Named,
    Record,
    clearance_key,
    coordinate,
    key,
    number,
    record_type,
    size,
    suggestion,
)
from layout_gui.design.mechanics import CARTRIDGE, CadModel, Cartridge, Extrusion, Keepout
from layout_gui.design.requirements import REQUIREMENTS, Requirements
from layout_gui.design.substances import contraction_key, metal_key
from layout_gui.geometry.vectors import Vector
from layout_gui.optics import beam

MAIN_PATH = "signal"
# The handles of records that have no name.
DESIGN = "[design]"
TELESCOPE = "[telescope]"
ENTRY = "[entry]"
TITLE_BLOCK = "[title_block]"
RESERVED_NAMES = (CARTRIDGE, DESIGN, TELESCOPE, ENTRY)
_DATUM = "The point that stays as the assembly cools; by default the middle of its floor"
USUAL_GAP = 1.0  # mm; the min_gap of a new design
MOST_PARTS = 1000
MOST_FREQUENCIES = 500
MOST_CONFIGURATIONS = 100
LOWEST_FREQUENCY = 0.1  # GHz
HIGHEST_FREQUENCY = 1e9  # GHz


@record_type
class Telescope(Record):
    """The antenna that the receiver looks at, and the edge taper wanted on its secondary."""

    table = "telescope"

    secondary_diameter: float = size("Of the secondary mirror")
    focus_distance: float = size("From the secondary to its geometrical focus")
    edge_taper: float = number("The goal at the secondary's rim", "dB", 0.01, 200)
    primary_diameter: float | None = size("For the beam's width on the sky, and the gain", None)
    surface_error: float = number("Of the antenna's mirrors together, rms", "µm", 0, 1e5, 0.0)
    blockage: float = number(
        "The share of the efficiency that the secondary and its legs cost", "", 0, 0.99, 0.0
    )

    def check(self) -> None:
        if self.primary_diameter and self.primary_diameter <= self.secondary_diameter:
            raise self.refusal(
                f"primary_diameter ({self.primary_diameter:g} mm) must be more than secondary_diameter; "
                "it is in mm, so 12 m is 12000"
            )

    @property
    def goal_w(self) -> float:
        """The beam radius at the secondary that gives the goal taper, in mm."""
        return beam.radius_for_taper(self.secondary_diameter / 2, self.edge_taper)


@record_type
class Entry(Record):
    """The point and the direction at which the chief ray enters the design."""

    table = "entry"

    x: float = coordinate("A point on the incoming chief ray")
    z: float = coordinate("A point on the incoming chief ray")
    tilt: float = number("The ray travels along (sin tilt, 0, -cos tilt): 90 is along +x", "°", -180, 180)
    azimuth: float = number(
        "Then turns the ray about the upright, anticlockwise from above", "°", -360, 360, 0.0
    )
    y: float = coordinate("A point on the incoming chief ray", 0.0)
    to_secondary: float | None = size("By default focus_distance, which makes this point the focus", None)


@record_type
class TitleBlock(Record):
    """The fields that ISO 7200 asks of a drawing. A field that is not given stays empty."""

    table = "title_block"

    owner: str | None = key("name", "The institute or firm that owns the drawing", None)
    number: str | None = key("name", "The drawing's number", None)
    revision: str | None = key("name", "Its revision", None)
    author: str | None = key("name", "Who made it", None)
    approver: str | None = key("name", "Who has approved it", None)
    date: str | None = key("name", "Of its issue; by default the day of the export", None)


@record_type
class Branch(Named):
    """The elements that a grid or splitter reflects into, listed from there to their own feed."""

    table = "branch"
    children: ClassVar[dict[str, str]] = {"requirements": "requirements", "element": "elements"}

    origin: str = key("name", "The grid or splitter at which it starts", name="from")
    shares: str | None = key(
        "choice",
        "The side of the parent path that it joins: by default the sky's at a grid, the feed's at a splitter",
        None,
        choices=("sky", "feed"),
    )
    twin: bool = key("flag", "Keeps the optics of the parent path while the match is held", False)
    min_clearance: float | None = clearance_key("Its envelope in beam radii; by default the design's")
    requirements: Requirements | None = None
    elements: tuple[Element, ...] = ()

    def check(self) -> None:
        if not self.elements or not self.elements[-1].is_feed:
            raise self.refusal("it has no feed; end it with a horn, such as a corrugated_horn")
        _refuse_feeds(self.elements[:-1])


@record_type
class Configuration(Named):
    """A named alternative. The one without a design of its own stands for the live design."""

    table = "configuration"

    design: "Design | None" = None


@record_type
class Design(Record):
    """A receiver's inputs, and nothing that is computed from them."""

    table = "design"
    children: ClassVar[dict[str, str]] = {
        "telescope": "telescope",
        "unused_telescope": "unused_telescope",
        "entry": "entry",
        "cartridge": "cartridge",
        "requirements": "requirements",
        "title_block": "title_block",
        "plate": "plates",
        "enclosure": "enclosures",
        "element": "elements",
        "branch": "branches",
        "keepout": "keepouts",
    }

    name: str = key("name", "Shown in the title and on drawings")
    frequencies: tuple[float, ...] = key(
        "numbers", "At which it is analysed", unit="GHz", low=LOWEST_FREQUENCY, high=HIGHEST_FREQUENCY
    )
    design_frequency: float | None = number(
        "At which mirrors are shaped to the beam; by default the middle one",
        "GHz",
        LOWEST_FREQUENCY,
        HIGHEST_FREQUENCY,
        None,
    )
    source: str = key("prose", "Where the design comes from", "")
    notes: str = key("prose", "What in it is assumed, and anything else", "")
    min_clearance: float = clearance_key("The envelope's width, in beam radii", 5.0)
    min_gap: float = number("Bodies that come nearer than this earn a warning", "mm", 0, 1000, 0.0)
    metal: str = metal_key("Of the cold assembly, and of each part that names none", "aluminium")
    contraction: float | None = contraction_key("Of the assembly, from 20 °C to 4 K; by default its metal's")
    datum_x: float | None = coordinate(_DATUM, None)
    datum_y: float | None = coordinate(_DATUM, None)
    datum_z: float | None = coordinate(_DATUM, None)
    shift_tolerance: float = number("Each part's error of position", "mm", 0, 100, 0.02)
    turn_tolerance: float = number("Each part's error of angle", "mrad", 0, 1000, 0.5)
    pointing_budget: float | None = number(
        "What all those errors may cost; by default 6 mrad for ALMA's antenna", "mrad", 1e-3, 1000, None
    )
    telescope: Telescope | None = None
    unused_telescope: Telescope | None = None  # kept while the path starts from a horn
    entry: Entry
    cartridge: Cartridge | None = None
    requirements: Requirements | None = None
    title_block: TitleBlock | None = None
    plates: tuple[Plate, ...] = ()
    enclosures: tuple[Enclosure, ...] = ()
    elements: tuple[Element, ...] = ()
    branches: tuple[Branch, ...] = ()
    keepouts: tuple[Keepout, ...] = ()
    configurations: tuple[Configuration, ...] = ()
    # The file that it was read from, so that saving can keep that file's comments and order.
    text: str = field(default="", compare=False, repr=False)
    doubted: tuple[Doubt, ...] = field(default=(), compare=False, repr=False)

    def refusal(self, cause: str) -> DesignError:
        return DesignError(cause)

    def check(self) -> None:
        if len(self.frequencies) > MOST_FREQUENCIES:
            raise DesignError(f"frequencies has more than the limit of {MOST_FREQUENCIES} values")
        self._check_names()
        self._check_main_path()
        self._check_branches()
        self._check_holds()
        self._check_configurations()

    def _check_names(self) -> None:
        seen: set[str] = set()
        for record in self.named_records():
            if record.name in RESERVED_NAMES or (isinstance(record, Branch) and record.name == MAIN_PATH):
                raise record.refusal("that name is reserved; choose another")
            if record.name in seen:
                raise record.refusal("that name is repeated; every name must be unique")
            seen.add(record.name)
        if len(seen) > MOST_PARTS:
            raise DesignError(f"there are more than the limit of {MOST_PARTS} elements and other parts")

    def _check_main_path(self) -> None:
        if not self.elements:
            raise DesignError("there is no [[element]]; a design needs at least a feed")
        if not self.elements[-1].is_feed:
            raise self.elements[-1].refusal(
                "the path must end in a feed, such as a corrugated_horn or a gaussian"
            )
        if self.telescope is None and (len(self.elements) < 2 or not self.elements[0].is_feed):
            raise DesignError("[telescope] is missing; only a path that starts with a horn needs none")
        _refuse_feeds(self.elements[0 if self.telescope else 1 : -1])

    def _check_branches(self) -> None:
        if not self.branches:
            return
        elements = {element.name: element for element in self.all_elements()}
        taken: dict[tuple[str, str], str] = {}
        for branch in self.branches:
            origin = elements.get(branch.origin)
            if origin is None:
                dividers = [name for name, element in elements.items() if element.usual_side]
                hint = suggestion(branch.origin, dividers) if dividers else "add a grid or a splitter"
                raise branch.refusal(f"from names '{branch.origin}', and there is no such element; {hint}")
            if not origin.usual_side:
                raise branch.refusal(
                    f"from names '{origin.name}', whose kind is {origin.kind}; "
                    "it must be a grid or a splitter"
                )
            other = taken.setdefault((origin.name, self.side_of(branch)), branch.name)
            if other != branch.name:
                raise branch.refusal(f"from names '{origin.name}', which already reflects into '{other}'")
        reached = {branch.name for branch in self.branches_in_order()}
        for branch in self.branches:
            if branch.name not in reached:
                raise branch.refusal(f"from names '{branch.origin}', which the main path never reaches")

    def _check_holds(self) -> None:
        names = [element.name for element in self.all_elements()]
        for model in self.models:
            for name in model.holds:
                if name not in names:
                    raise model.refusal(
                        f"holds names '{name}', and there is no such element; {suggestion(name, names)}"
                    )

    def _check_configurations(self) -> None:
        names = [configuration.name for configuration in self.configurations]
        if len(names) > MOST_CONFIGURATIONS:
            raise DesignError(f"there are more than the limit of {MOST_CONFIGURATIONS} configurations")
        for index, configuration in enumerate(self.configurations):
            if configuration.name in names[:index]:
                raise configuration.refusal("that name is repeated")
        if names and sum(configuration.design is None for configuration in self.configurations) != 1:
            raise DesignError("exactly one [[configuration]] must have only a name: the one shown on opening")

    def to_dict(self) -> dict[str, Any]:
        """The tables of its file as plain data, which `layout_gui.from_dict` reads."""
        tables = {"format": plain.FORMAT} | plain.table_of(self)
        listed = [plain.configuration_table(each.name, each.design) for each in self.configurations]
        return tables | {"configuration": listed} if listed else tables

    @property
    def doubts(self) -> list[Doubt]:
        """The doubts about values read from the file, for the values that have not changed since."""
        return [
            doubt
            for doubt in self.doubted
            if getattr(self.find(doubt.handle), doubt.attribute, None) == doubt.value
        ]

    def all_elements(self) -> Iterator[Element]:
        """The elements of the main path, and then those of each branch."""
        yield from self.elements
        for branch in self.branches:
            yield from branch.elements

    def named_records(self) -> Iterator[Named]:
        """Every record whose name must be unique within the design."""
        yield from self.all_elements()
        yield from self.branches
        for plate in self.plates:
            yield plate
            yield from plate.extra_holes
        for enclosure in self.enclosures:
            yield enclosure
            yield from enclosure.ports
        yield from self.keepouts

    def branches_in_order(self) -> list[Branch]:
        """The branches, each after the path that it leaves."""
        return [self.branches[index] for index in self._branch_order]

    @cached_property
    def _branch_order(self) -> list[int]:
        ordered: list[int] = []
        known = {element.name for element in self.elements}
        waiting = dict(enumerate(self.branches))
        while ready := [index for index, branch in waiting.items() if branch.origin in known]:
            ordered += ready
            known.update(element.name for index in ready for element in waiting.pop(index).elements)
        return ordered

    @cached_property
    def records(self) -> dict[str, Record]:
        """Every record by its handle."""
        unnamed = (self.telescope, self.entry, self.cartridge, self.requirements, self.title_block)
        single: dict[str, Record] = {each.handle: each for each in unnamed if each}
        return single | {each.name: each for each in self.named_records()}

    def find(self, handle: str) -> Record | None:
        """The record with a handle. A design that states no requirements has an empty table of them."""
        if handle == REQUIREMENTS and handle not in self.records:
            return Requirements()
        return self if handle == DESIGN else self.records.get(handle)

    def element(self, name: str) -> Element:
        """The element with a name. Raises `DesignError` if there is none."""
        found = self.records.get(name)
        if not isinstance(found, Element):
            names = (element.name for element in self.all_elements())
            raise DesignError(f"there is no element '{name}'; {suggestion(name, names)}")
        return found

    def chains(self) -> dict[str, tuple[Element, ...]]:
        """The elements that each path has to itself, by the path's name."""
        return {MAIN_PATH: self.elements} | {branch.name: branch.elements for branch in self.branches}

    def path_of(self, name: str) -> str:
        """The name of the path that an element belongs to."""
        return self._paths[self.element(name).name]

    @cached_property
    def _paths(self) -> dict[str, str]:
        return {element.name: path for path, chain in self.chains().items() for element in chain}

    def side_of(self, branch: Branch) -> str:
        """The side of its parent path that a branch shares: "sky" or "feed"."""
        return branch.shares or self.element(branch.origin).usual_side

    @property
    def shaping_frequency(self) -> float:
        """The design frequency in GHz: the one given, or else the median of the frequencies."""
        return self.design_frequency or float(statistics.median(self.frequencies))

    def in_band(self, frequency: float) -> float:
        """The given frequency if it lies in the band, and else the design frequency, in GHz."""
        inside = min(self.frequencies) <= frequency <= max(self.frequencies)
        return frequency if inside else self.shaping_frequency

    @property
    def looks_at_alma(self) -> bool:
        """Whether the telescope's secondary has the diameter of ALMA's."""
        return self.telescope is not None and self.telescope.secondary_diameter == alma.SECONDARY_DIAMETER

    @property
    def to_secondary(self) -> float:
        """The distance from the entry to the secondary, in mm; 0 without a telescope."""
        return (self.entry.to_secondary or self.telescope.focus_distance) if self.telescope else 0.0

    @property
    def barriers(self) -> tuple[Barrier, ...]:
        """The plates and the enclosures, which a beam can pass only through a hole."""
        return (*self.plates, *self.enclosures)

    @property
    def extrusions(self) -> list[Extrusion]:
        return [each for each in self.keepouts if isinstance(each, Extrusion)]

    @property
    def models(self) -> list[CadModel]:
        return [each for each in self.keepouts if isinstance(each, CadModel)]

    def barrier_of(self, hole: str) -> Barrier | None:
        """The plate or the enclosure that a hole or a port is in."""
        for barrier in self.barriers:
            if any(hole == opening.name for opening in barrier.openings):
                return barrier
        return None

    @property
    def datum(self) -> Vector:
        """The point that stays in place as the assembly cools, in mm.

        By default it is the middle of the floor of the cartridge or of the coldest enclosure, or else the
        origin.
        """
        usual: Vector = (0.0, 0.0, self.cartridge.floor if self.cartridge else 0.0)
        if self.enclosures and not self.cartridge:
            coldest = min(self.enclosures, key=lambda each: each.kelvin)
            usual = coldest.frame.place((0, 0, -coldest.height / 2))
        given = (self.datum_x, self.datum_y, self.datum_z)
        x, y, z = (default if value is None else value for value, default in zip(given, usual, strict=True))
        return x, y, z

    @property
    def cartridge_top(self) -> float:
        """The height of the cartridge's top in mm; by default the lowest deck's underside, or 0."""
        if self.cartridge and self.cartridge.top is not None:
            return self.cartridge.top
        return min((plate.bottom for plate in self.plates if plate.is_deck), default=0.0)


def _refuse_feeds(elements: tuple[Element, ...]) -> None:
    for element in elements:
        if element.is_feed:
            raise element.refusal(
                f"a feed ({element.kind}) must end its path, or start a design that has no [telescope]"
            )
