"""New designs and new parts, with sizes and places that suit the beam."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from layout_gui.analysis.result import Analysis, Layout
from layout_gui.beams.routes import route_named
from layout_gui.design import edits
from layout_gui.design.barriers import Plate
from layout_gui.design.elements import CorrugatedHorn, Element, Ellipsoid, Feed, Grid, Horn
from layout_gui.design.elements.folds import NEW_BLOCK
from layout_gui.design.enclosures import BoxEnclosure
from layout_gui.design.keys import DesignError
from layout_gui.design.mechanics import Cartridge
from layout_gui.design.model import TELESCOPE, USUAL_GAP, Branch, Design, Entry, Telescope
from layout_gui.optics import beam
from layout_gui.solve.fit import aids, freedoms, orientation, search
from layout_gui.solve.match import all_paths
from layout_gui.solve.templates import new_walls

ALMA = Telescope(
    secondary_diameter=750,
    focus_distance=6000,
    edge_taper=12,
    primary_diameter=12000,
    surface_error=20,
    blockage=0.07,
)
USUAL_FLOOR = -260.0  # mm; the height of a new cartridge's floor
USUAL_BLOCK = 20.0  # mm; the size of a new mixer block
# Each plate's name, height and thickness, and the material in its hole with its thickness, in mm.
_PLATES = (
    ("window", 0.0, 15.0, "HDPE", 3.0),
    ("90 K shield", -32.0, 3.0, "PTFE", 1.0),
    ("15 K shield", -47.0, 3.0, "Zitex", 1.0),
)
_FOCUS_HEIGHT = -20.0  # mm
_HOLE_IN_RADII = 5  # the diameter of a plate's hole, in beam radii
_HOLE_ALLOWANCE = 2  # mm, added to that
_HORN_W = 2  # the beam radius at a usual horn's aperture, in wavelengths
_HORN_SLANT = 30  # a usual horn's slant length, in wavelengths
_FIT_MARGIN = 2  # mm
_LO_DISTANCE = 2.0  # from a splitter to a new LO horn, in the splitter's apertures
# The angles to try for a new part, in degrees and in order of preference.
_BENDS = (45.0, 90.0, -45.0, -90.0)
_ROLLS = (0.0, 180.0, 90.0, -90.0, 45.0, -45.0, 135.0, -135.0)
_GRID_BENDS = (70.0, 110.0)  # degrees; the bounds of a new grid's bend in a fit
_ASSUMED_POLARISATION = "The feed's polarisation is assumed: it is the one with the least cross-polar."
_SEARCHES = (10, 50)  # generations: a quick one, and a longer one where room is short


def blank() -> Design:
    """The least that is a design: a horn that looks at the telescope. Its narrow beam is easy to fold."""
    horn = CorrugatedHorn(name="horn", distance=300, diameter=16, slant_length=200)
    entry = Entry(x=0, z=0, tilt=0)
    return Design(
        name="Untitled",
        frequencies=(211, 243, 275),
        min_gap=USUAL_GAP,
        telescope=ALMA,
        entry=entry,
        elements=(horn,),
    )


def usual_horn(kind: type[Horn], frequency: float) -> tuple[float, float]:
    """The aperture size and slant length, in mm, of a horn of about the proportions of ALMA's."""
    wavelength = beam.wavelength(frequency)
    return round(_HORN_W * wavelength / kind.w_per_size, 2), round(_HORN_SLANT * wavelength, 1)


def _usual_plates(frequencies: tuple[float, ...], window_x: float, slope: float) -> tuple[Plate, ...]:
    """A window and two shields, with holes that pass the telescope's beam at the lowest frequency."""
    wavelength = beam.wavelength(np.array([min(frequencies)], dtype=float))
    at_focus = beam.parameter(ALMA.goal_w, 1 / ALMA.focus_distance, wavelength) - ALMA.focus_distance
    plates = []
    for plate, z, thickness, material, pane in _PLATES:
        w = max(
            float(beam.radius(at_focus + (face - _FOCUS_HEIGHT), wavelength)[0])
            for face in (z, z - thickness)
        )
        hole = math.ceil(_HOLE_IN_RADII * w + thickness * abs(slope)) + _HOLE_ALLOWANCE
        x = round(window_x - (z - thickness / 2) * slope, 2)
        plates.append(
            Plate(
                name=plate,
                z=z,
                thickness=thickness,
                hole=hole,
                x=x,
                material=material,
                material_thickness=pane,
            )
        )
    return tuple(plates)


def two_mirrors(
    name: str,
    frequencies: tuple[float, ...],
    horn: Feed,
    cartridge: Cartridge,
    window_x: float,
    tilt: float,
    progress: Callable[[float], None] = lambda share: None,
) -> Design:
    """A matched zigzag under a window and two shields. It fits, or is as near as a short search comes."""
    slope = math.tan(math.radians(tilt))
    drop = max(_FOCUS_HEIGHT - cartridge.floor, 10)
    inward = math.copysign(1, -window_x)
    design = Design(
        name=name,
        frequencies=frequencies,
        notes="The plates' heights and thicknesses, the window and the filters, and the height of the focus "
        "are assumed.",
        min_gap=USUAL_GAP,
        telescope=ALMA,
        entry=Entry(x=round(window_x - _FOCUS_HEIGHT * slope, 2), z=_FOCUS_HEIGHT, tilt=round(tilt, 3)),
        cartridge=cartridge,
        plates=_usual_plates(frequencies, window_x, slope),
        elements=(
            Ellipsoid(
                name="M1",
                distance=round(0.75 * drop),
                focal_length=50,
                bend=40 * inward,
                diameter=50,
                **NEW_BLOCK,
            ),
            Ellipsoid(
                name="M2",
                distance=round(0.5 * drop),
                focal_length=25,
                bend=-45 * inward,
                diameter=40,
                **NEW_BLOCK,
            ),
            horn,
        ),
    )
    return _fitted(design, progress)


def _fitted(
    design: Design,
    progress: Callable[[float], None],
    bounds: Mapping[freedoms.ElementKey, tuple[float, float]] = {},
) -> Design:
    """The best design that a short fit finds, or the nearest one if none fits."""
    for generations in _SEARCHES:
        try:
            settings = search.Settings(bounds=bounds, margin=_FIT_MARGIN, generations=generations)
            return search.fit(design, settings, lambda share, _: progress(share))[0].design
        except search.CannotFit as error:
            if error.nearest is None:
                raise
            design = error.nearest
    return design


def _rematched(design: Design) -> Design:
    """The design matched again after its panes have changed, with any mirror enlarged that needs it."""
    return aids.size_mirrors(all_paths.match(design), shrink=False)


def in_the_open(design: Design) -> Design:
    """The same optics with no cryostat, and a level incoming ray."""
    entry = Entry(x=0, z=0, tilt=90)
    notes = _ASSUMED_POLARISATION if _ASSUMED_POLARISATION in design.notes else ""
    return _rematched(replace(design, notes=notes, entry=entry, cartridge=None, plates=()))


def in_a_box(design: Design) -> Design:
    """The design, which stood in the open, in a box dewar with a window and two shields with filters."""
    for *_, material, thickness in reversed(_PLATES):
        design, _ = new_walls.add_enclosure(design, BoxEnclosure)
        keys = {"material": material, "material_thickness": thickness}
        design = edits.update(design, {port.name: keys for port in design.enclosures[-1].ports})
    notes = f"The dewar, its shields, the window and the filters are assumed. {design.notes}"
    return _rematched(replace(design, notes=notes.strip()))


def add_element(design: Design, kind: type[Element], before: str) -> tuple[Design, str]:
    """Put a new element halfway along the gap before another. Returns its name too."""
    path = Layout(design).path(design.path_of(before))
    if path.route.far_horn is design.element(before):
        before = path.route.visits[1].name
    visit = path.route.visits[path.route.index(before)]
    gap = round(visit.element.distance / 2, 2)
    q, _ = path.beams.at(visit.length - visit.element.distance + gap)
    w = float(beam.radius(q, path.beams.wavelengths).max())
    element = kind(name=edits.fresh_name(design, kind.stem), distance=gap, **kind.starting_keys(w))
    design = edits.insert_element(design, before, element)
    if element.usual_side:
        design = _clearest(add_branch(design, element.name)[0], element.name, "roll", _ROLLS)
        design = _oriented(design) if element.polarises else design
    elif element.reflects:
        # By choice a zigzag, whose bends alternate.
        earlier = [
            passed.element for passed in path.route.visits[: path.route.index(before)] if passed.reflects
        ]
        sign = -math.copysign(1, earlier[-1].fold_angle or 0) if earlier else 1
        design = _clearest(design, element.name, "bend", [sign * bend for bend in _BENDS])
    return design, element.name


def _oriented(design: Design) -> Design:
    """The design with the best polarisation for its grids, unless one is set or a feed is made."""
    feeds = [design.element(name) for name in orientation.leading_feeds(design)]
    if not feeds or any(getattr(feed, "polarisation", None) is not None or feed.made for feed in feeds):
        return design
    turned = orientation.for_least_cross_polar(design)
    if turned is design or _ASSUMED_POLARISATION in design.notes:
        return turned
    return replace(turned, notes=f"{design.notes} {_ASSUMED_POLARISATION}".strip())


def with_both_polarisations(design: Design, progress: Callable[[float], None] = lambda share: None) -> Design:
    """A layout of two mirrors with a grid and a twin of what follows it, where those fit best."""
    trials = [add_element(design, Grid, before.name) for before in design.elements[:0:-1]]
    design, grid = min(trials, key=lambda trial: Analysis(trial[0]).error_count)
    if not Analysis(design).findings:
        return design
    feed = design.elements[-1].name
    # The fit may turn the feed as well, and ranks its layouts by their cross-polar.
    freed = [
        each for each in freedoms.variables(design) if each.element in (grid, feed) or each.key == "roll"
    ]
    bounds = {(variable.element, variable.key): (variable.low, variable.high) for variable in freed}
    bounds[grid, "bend"] = _GRID_BENDS
    design = _fitted(design, progress, bounds)
    notes = design.notes.replace(_ASSUMED_POLARISATION, "").strip()
    return replace(design, notes=f"{notes} {_ASSUMED_POLARISATION}".strip())


def _clearest(design: Design, name: str, key: str, values: Sequence[float]) -> Design:
    """The design with the first of the values that raises the fewest errors."""
    trials = [edits.update(design, {name: {key: value}}) for value in values]
    return min(trials, key=lambda trial: Analysis(trial).error_count)


def _copy(design: Design, element: Element, stem: str, **keys: Any) -> Element:
    """A copy of an element, with a fresh name and these keys.

    It stands elsewhere, so it is not anchored, and a feed's polarisation is left to suit its path.
    """
    keys |= {"polarisation": None} if element.is_feed else {}
    return replace(element, name=edits.fresh_name(design, stem), anchored=False, **keys)


def add_branch(design: Design, origin: str) -> tuple[Design, str]:
    """The design with a new branch at a grid or a splitter, and the branch's name.

    A grid gets a twin of what follows it, and a splitter a horn that shines into the path's own.
    """
    divider = design.element(origin)
    if not divider.usual_side:
        raise DesignError(f"a branch starts at a grid or a splitter, and {origin} is neither")
    taken = {design.side_of(branch) for branch in design.branches if branch.origin == origin}
    side = next((side for side in (divider.usual_side, "sky", "feed") if side not in taken), None)
    if side is None:
        raise DesignError(f"{origin} already has a branch on either side")
    route = route_named(design, design.path_of(origin))
    tail = [visit.element for visit in route.visits[route.index(origin) + 1 :]]
    if side == "sky":
        elements = [_copy(design, element, f"{element.name}'") for element in tail]
    else:
        distance = _LO_DISTANCE * (divider.aperture or 1)
        elements = [_copy(design, route.feed, "LO horn", distance=distance, block=None)]
    branch = Branch(
        name=edits.fresh_name(design, "second polarisation" if side == "sky" else "LO"),
        origin=origin,
        shares=None if side == divider.usual_side else side,
        twin=side == "sky",
        elements=tuple(elements),
    )
    return edits.add(design, branch), branch.name


def swap_start(design: Design) -> tuple[Design, str]:
    """The design with a horn in place of the telescope or the reverse, and the new start's handle."""
    if design.telescope:
        horn = _copy(design, design.elements[-1], "source", distance=0.0)
        elements = (horn, *design.elements)
        swapped = replace(design, telescope=None, unused_telescope=design.telescope, elements=elements)
        return swapped, horn.name
    horn, first, *rest = design.elements
    design = edits.released(design, [horn.name])
    first = replace(first, distance=first.distance + horn.distance)
    telescope = design.unused_telescope or ALMA
    return replace(design, telescope=telescope, unused_telescope=None, elements=(first, *rest)), TELESCOPE
