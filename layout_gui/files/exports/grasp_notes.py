"""What a GRASP file leaves out, assumes, or has in a form that nobody has confirmed."""

import math
from collections.abc import Sequence

from layout_gui.beams.crossings import Crossing
from layout_gui.beams.routes import Route, Visit
from layout_gui.design.elements import Element, Feed
from layout_gui.files.exports.tor import FAR
from layout_gui.optics.conics import Conic

UNTRIED = (
    "This export has not been run in GRASP: check its geometry there before you trust a result. "
    "It has this path's parts alone, with perfect mirrors, and no currents, cuts or commands."
)
TELESCOPE = (
    "The telescope has only the frames telescope_focus_coor and secondary_coor: add its mirrors in GRASP."
)


def _titled(element: Element) -> str:
    return f'{element.kind.replace("_", " ")} "{element.name}"'


def feed(source: Feed, polarisation: float) -> str:
    """The note on a feed's beam and its polarisation, which is in degrees."""
    turned = f"{polarisation:.6g} degrees from " if polarisation else ""
    polarised = f"is polarised along the x of its frame, {turned}square to the nearest fold's plane."
    if source.is_ideal:
        return f'The feed "{source.name}" {polarised}'
    return f"A Gaussian beam stands for the {_titled(source)}, without its higher modes. It {polarised}"


def only_a_frame(element: Element, frame: str) -> str:
    """The note on an element of which the file has only the coordinate system."""
    if element.is_feed:
        return f'The far horn "{element.name}" has only its frame, {frame}: work out its coupling in GRASP.'
    note = f"The {_titled(element)} has only its frame, {frame}"
    if element.reflectivity is not None:
        return f"{note}, so all of the power passes, where the design has {1 - element.reflectivity:.1%}."
    return f"{note}, and does nothing to the beam until you model it in GRASP."


def solid_splitter(reflector: Element) -> list[str]:
    """The note that a splitter is written as a solid mirror; none for any other reflector."""
    if reflector.reflectivity is None:
        return []
    return [
        f"The {_titled(reflector)} is a solid mirror here, where the design's reflects "
        f"{reflector.reflectivity:.1%}: scale the power by that, or give it an el_prop in GRASP."
    ]


def wires(grid: Visit, spacing: float, diameter: float, share: float) -> str:
    """The note on a grid's assumed wires, whose spacing and diameter are in mm."""
    return (
        f"The wires of the {_titled(grid.element)} are assumed: {1000 * diameter:.3g} um thick, "
        f"{1000 * spacing:.3g} um apart. They are turned to {'reflect' if grid.reflects else 'pass'} "
        f"{share:.1%} of what comes from this feed, and lie the same way in every path's file. "
        "That GRASP lays them along the x of their ref_coor_sys is unconfirmed."
    )


def clipped_rim(mirror: str, file_name: str) -> str:
    return (
        f'The rim of "{mirror}" is clipped where its surface turns back, so it is a table of points. '
        f"Keep {file_name} beside the .tor file."
    )


def plates(crossings: Sequence[Crossing]) -> list[str]:
    """The notes on the holes, windows and plates along a path, all of which the file leaves out."""
    holes, windows, blocking = [], [], []
    for crossing in crossings:
        plate = crossing.barrier
        if crossing.opening <= 0:
            blocking.append(f'"{plate.name}"')
            continue
        holes.append(f'"{crossing.hole}"')
        if pane := crossing.pane:
            windows.append(f'{pane.thickness:g} mm of {pane.title} in "{crossing.hole}"')
    listed = {
        "Holes that the beam passes": holes,
        "Windows and filters": windows,
        "Plates that block the beam": blocking,
    }
    return [
        f"{what} are left out: {', '.join(dict.fromkeys(names))}." for what, names in listed.items() if names
    ]


def signs(route: Route, conics: Sequence[Conic]) -> list[str]:
    """The notes on the unconfirmed sign conventions that the file relies on, and on infinite distances."""
    foci = [focus for conic in conics for focus in (conic.feed_focus, conic.sky_focus)]
    unconfirmed = []
    if route.feed.aperture_curvature:
        unconfirmed.append("phase_front_radius, taken as positive for a beam that diverges")
    if conics:
        unconfirmed.append("theta_i with theta_n = 0, taken as negative with the focus of r1 toward -x")
    if any(focus < 0 for focus in foci):
        unconfirmed.append("r1 and r2, taken as positive for a focus behind the mirror")
    notes = [f"These signs are unconfirmed: {'; '.join(unconfirmed)}."] if unconfirmed else []
    if any(map(math.isinf, foci)) or not route.feed.aperture_curvature:
        notes.append(f"{FAR:g} mm stands for an infinite distance.")
    return notes
