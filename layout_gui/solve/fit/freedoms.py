"""What a fit may vary, within which bounds, and to what end."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from layout_gui.beams.routes import Route, follow
from layout_gui.design import keys
from layout_gui.design.keys import DesignError, Record, in_full, keys_of, suggestion
from layout_gui.design.model import MAIN_PATH, Design
from layout_gui.design.twins import twin_pairs
from layout_gui.solve.fit import orientation
from layout_gui.solve.fit.aims import CROSS_POLAR, Aim
from layout_gui.solve.kinematics import constraints
from layout_gui.solve.match.closed_form import yielding_visit

SAFETY_MARGIN = 0.5  # mm
WIDEST_MARGIN = 100.0  # mm
MARGIN = keys.Key("number", "The least gap between bodies and beams", "mm", 0, WIDEST_MARGIN)
_GENERATIONS = 70  # of the differential evolution
# The default bounds.
_WIDEST_BEND = 120.0  # degrees
_MOST_STRETCH = 1.6  # times the present distance
_MOST_SHRINKAGE = 5  # the divisor of the present distance
_LEAST_UPPER_BOUND = 10  # mm, of a distance

_LOCKABLE_KEYS = ("distance", "bend", "roll", "diameter", "polarisation")

ElementKey = tuple[str, str]  # an element's name, and one of its keys or "position"


class Variable(NamedTuple):
    """A key of an element that a fit can vary, with its bounds in mm or degrees."""

    element: str
    key: str
    low: float
    high: float
    free: bool

    def value_in(self, design: Design) -> float:
        """The key's value in a design. A polarisation that is not set counts as 0."""
        return getattr(design.element(self.element), self.key) or 0.0


@dataclass(frozen=True)
class Settings:
    """The user's choices for one fit.

    `bounds` also frees a key that is not free by default. A lock on (name, "") locks all its keys.
    """

    locks: frozenset[ElementKey] = frozenset()
    bounds: Mapping[ElementKey, tuple[float, float]] = field(default_factory=dict)
    margin: float = SAFETY_MARGIN
    seed: int = 0
    fixed_feed: bool = False
    generations: int = _GENERATIONS
    aim: Aim = CROSS_POLAR

    def __post_init__(self) -> None:
        if not 0 <= self.margin <= WIDEST_MARGIN:
            raise DesignError(
                f"the safety margin must lie between 0 and {WIDEST_MARGIN:g} mm, "
                f"not {in_full(self.margin, WIDEST_MARGIN)}"
            )

    def locked(self, name: str, key: str) -> bool:
        return (name, key) in self.locks or (name, "") in self.locks


def variables(design: Design) -> list[Variable]:
    """The variables that a fit can have. The main path's distances and bends are free by default."""
    twins = {branch.name for branch, _ in twin_pairs(design)}
    leading = orientation.leading_feeds(design)
    offered = []
    for route in follow(design):
        is_main = route.name == MAIN_PATH
        solved = _set_by_match(design, route)
        for visit in route.own:
            element = visit.element
            free = is_main and (element.reflects or bool(element.power))
            is_placed = visit.name in solved or element.is_feed or element.anchored
            if route.name not in twins and not is_placed:
                room = design.entry.z - design.cartridge.floor if design.cartridge else 0
                high = max(_MOST_STRETCH * element.distance, room, _LEAST_UPPER_BOUND)
                low = element.distance / _MOST_SHRINKAGE
                offered.append(Variable(element.name, "distance", round(low, 1), round(high, 1), free))
            if element.fold_angle is not None:
                widest = max(_WIDEST_BEND, abs(element.fold_angle))
                if not element.made:
                    offered.append(Variable(element.name, "bend", -widest, widest, free))
                offered.append(
                    Variable(element.name, "roll", element.twist - 180, element.twist + 180, False)
                )
        if route.feed.name in leading:
            now = route.feed.polarisation or 0.0
            low = min(max(now - 90, -360), 180)
            offered.append(Variable(route.feed.name, "polarisation", low, low + 180, False))
    return offered


def _set_by_match(design: Design, route: Route) -> set[str]:
    """The elements whose distances are the match's to set: all that focus, where every one is made."""
    if not route.focusing:
        return set()
    made = [] if route.reshapable else route.focusing
    return {visit.name for visit in (*made, yielding_visit(design, route))}


def _refuse_unknown_locks(design: Design, settings: Settings) -> None:
    for name, key in settings.locks:
        element = design.element(name)
        lockable = ["position", *(each for each in _LOCKABLE_KEYS if hasattr(element, each))]
        if key and key not in lockable:
            raise DesignError(f"'{key}' of {name} cannot be locked; {suggestion(key, lockable)}")


def chosen(design: Design, settings: Settings) -> list[Variable]:
    """The variables that these settings leave free. Raises `DesignError` for a bad lock or bound."""
    known = {(variable.element, variable.key): variable for variable in variables(design)}
    _refuse_unknown_locks(design, settings)
    for (name, key), (low, high) in settings.bounds.items():
        if (name, key) not in known:
            if record := design.find(name):
                _refuse_kept(record, key)
            raise DesignError(
                f"{name}.{key} cannot be varied; {suggestion(f'{name}.{key}', map('.'.join, known))}"
            )
        spec = keys_of(type(design.element(name)))[key]
        fault = spec.fault(low) or spec.fault(high)
        if not fault and low > high:
            fault = "must have its lower bound first"
        if fault:
            raise DesignError(f"the bounds of {name}: {key} {fault}")
        known[name, key] = Variable(name, key, low, high, True)
    return [each for each in known.values() if each.free and not settings.locked(each.element, each.key)]


def _refuse_kept(record: Record, key: str) -> None:
    """Raise `DesignError` if a made or anchored part keeps this key.

    A bound on what cannot change is bad input, and no failure of the search.
    """
    try:
        if key == "distance":
            constraints.refuse_move(record)
        else:
            constraints.refuse_change(record, key)
    except constraints.Hindered as error:
        raise DesignError(f"{record.handle}.{key} cannot be varied: {error}") from None
