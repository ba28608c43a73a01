"""Faults of the wall that has to keep the air from the cold parts."""

import math
from collections.abc import Iterator, Sequence

from layout_gui.analysis.checks.scene import Scene
from layout_gui.analysis.figures import temperatures
from layout_gui.analysis.finding import WARNING, Finding, Remedy
from layout_gui.beams.crossings import Crossing
from layout_gui.beams.routes import Route
from layout_gui.design.barriers import Barrier
from layout_gui.design.elements import Dielectric
from layout_gui.design.model import Design
from layout_gui.geometry.shapes.walls import Bore
from layout_gui.geometry.vectors import Vector

_NEW_WINDOW = {"material": "HDPE", "material_thickness": 3.0}  # the keys that a remedy sets
_POROUS = ("Zitex",)


def check(scene: Scene) -> Iterator[Finding]:
    """One warning for each open hole in a warm wall, unless another warm wall keeps the air out."""
    design = scene.design
    warm = [each for each in design.barriers if each.kelvin >= temperatures.WARM_ABOVE]
    if not warm:
        return
    routes = [beams.route for beams in scene.beams]
    seals = [each.position for route in routes for each in route.own if isinstance(each.element, Dielectric)]
    for route in routes:
        if temperatures.temperature(design, route, route.visits[-1]) < temperatures.WARM_ABOVE:
            yield from _in_dewars(warm, route, seals)
            # Plates that are all empty are an outline of a cryostat, whose windows are left for later.
            if route.telescope and route.glazing:
                crossings = [crossing for crossing in scene.crossings if crossing.leg.path == route.name]
                yield from _in_plates(warm, crossings, seals)


def doubts(design: Design, routes: Sequence[Route]) -> Iterator[tuple[str, str, Remedy]]:
    """The part, the message and the remedy for a porous window, and for the first cold part in the air."""
    warm = [each for each in design.barriers if each.kelvin >= temperatures.WARM_ABOVE]
    if len(warm) < len(design.barriers):
        yield from _porous_windows(warm)
    yield from _first_in_air(design, routes, warm)


def _porous_windows(warm: Sequence[Barrier]) -> Iterator[tuple[str, str, Remedy]]:
    for barrier in warm:
        for name, pane in barrier.panes.items():
            if pane.title in _POROUS:
                message = f"The {pane.title} in {name} is porous, and cannot hold a vacuum"
                remedy = Remedy("Choose a dense material", f"Make {name} of HDPE", {name: _NEW_WINDOW})
                yield name, message, remedy


def _first_in_air(
    design: Design, routes: Sequence[Route], warm: Sequence[Barrier]
) -> Iterator[tuple[str, str, Remedy]]:
    """The doubt about the first cold enclosure or element that no warm barrier holds."""
    # A cartridge or a warm plate stands for a vessel whose extent is not known.
    if not design.enclosures or design.cartridge or any(each in warm for each in design.plates):
        return
    cold = [(each.name, each.kelvin, each.landmarks) for each in design.enclosures]
    for route in routes:
        cold += [
            (each.name, temperatures.temperature(design, route, each), [each.position]) for each in route.own
        ]
    for name, kelvin, points in cold:
        if kelvin < temperatures.WARM_ABOVE and not any(all(map(each.holds, points)) for each in warm):
            message = f"{name} is at {kelvin:g} K, but stands in no vacuum vessel"
            yield name, message, Remedy("Put a warm enclosure round it, so that its window is counted too")
            return


def _in_dewars(warm: Sequence[Barrier], route: Route, seals: Sequence[Vector]) -> Iterator[Finding]:
    """The warnings for the vessel with fewest open holes, if every warm one around a feed has some."""
    dewars = [each for each in warm if each.holds(route.visits[-1].position)]
    leaks = [[bore for bore in each.bores if _is_open(each, bore, seals)] for each in dewars]
    if dewars and all(leaks):
        dewar, bores = min(zip(dewars, leaks, strict=True), key=lambda pair: len(pair[1]))
        yield from (_open_hole(dewar, bore) for bore in bores)


def _in_plates(
    warm: Sequence[Barrier], crossings: Sequence[Crossing], seals: Sequence[Vector]
) -> Iterator[Finding]:
    """A warning for the first hole that a path passes in a warm wall, if all such holes are open."""
    passed = [(each.barrier, each.bore) for each in crossings if each.bore and each.barrier in warm]
    if passed and all(_is_open(barrier, bore, seals) for barrier, bore in passed):
        yield _open_hole(*passed[0])


def _is_open(barrier: Barrier, bore: Bore, seals: Sequence[Vector]) -> bool:
    """Whether a hole has no pane, and no window or lens among the elements stands at it."""
    reach = barrier.walls[0].thickness + bore.radius
    return bore.name not in barrier.panes and all(math.dist(bore.centre, each) > reach for each in seals)


def _open_hole(barrier: Barrier, bore: Bore) -> Finding:
    hole = f"The hole in {barrier.name}" if bore.name == barrier.name else f"{bore.name} in {barrier.name}"
    return Finding(
        kind="vacuum",
        severity=WARNING,
        parts=(bore.name,),
        margin=math.nan,
        message=f"{hole} is open, though that vacuum wall has cold parts behind it",
        owners=(bore.name,),
        point=bore.centre,
        remedy=Remedy(
            "It needs a window, whose loss and noise are not yet counted",
            f"Put a window in {bore.name}",
            {bore.name: _NEW_WINDOW},
        ),
    )
