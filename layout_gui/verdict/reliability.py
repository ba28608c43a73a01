"""Why a path's figures may not be true: the places where one of the methods, or both, stop holding."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.finding import ERROR, Finding
from layout_gui.design.model import DESIGN
from layout_gui.optics import beam

_MOST_UNCOUNTED = 0.01  # of the power, at a face of a thick wall
_LEAST_SAFE_ENVELOPE = 3.5  # beam radii; a body outside it stops at most 0.2 % of a Gaussian beam
_NOTABLE_CROSS_POLAR = 3e-4  # of the power; a window that turns more earns a caveat
_GRAVE_CROSS_POLAR = 3e-3  # of the power; past this, that caveat is grave
# What each finding that spoils a beam is called in a tile, and whether physical optics is free of it.
_SPOILERS = {
    "clearance": ("clipped by {}", True),
    "paraxial": ("not paraxial at {}", True),
    "aberration": ("aberration at {}", True),
    "blockage": ("{} is in the beam", False),
    "pattern": ("the pattern of {}", False),
}


class Caveat(NamedTuple):
    """One reason to doubt the figures of a path."""

    part: str  # a handle
    brief: str  # a few words for a tile
    words: str  # a sentence, without its full stop
    is_grave: bool  # the figures may be far off, so they cannot show that a requirement is met
    is_live_only: bool = False  # physical optics is free of it


def of_path(path: AnalysedPath, findings: Iterable[Finding]) -> list[Caveat]:
    """The caveats on the figures of a path, the gravest first."""
    caveats = [
        *_of_findings(path, findings),
        *_of_elements(path),
        *_of_thick_walls(path),
        *_of_envelope(path),
    ]
    caveats += _of_tilted_windows(path)
    return sorted(caveats, key=lambda each: not each.is_grave)


def _of_findings(path: AnalysedPath, findings: Iterable[Finding]) -> Iterator[Caveat]:
    for finding in findings:
        if finding.spoils_beam and _lies_on(finding, path):
            brief, is_live_only = _SPOILERS[finding.kind]
            is_grave = finding.kind != "pattern" or finding.severity == ERROR
            yield Caveat(
                finding.owners[0], brief.format(finding.parts[0]), finding.message, is_grave, is_live_only
            )


def _lies_on(finding: Finding, path: AnalysedPath) -> bool:
    """Whether a finding concerns a path. A fault that paths share is listed under only one of them."""
    if finding.path == path.name:
        return True
    if finding.leg:
        return any(finding.leg.ends == leg.ends for leg in path.legs)
    return any(visit.name == finding.parts[0] for visit in path.route.visits)


def _of_elements(path: AnalysedPath) -> Iterator[Caveat]:
    made_for = beam.wavelength(path.design.shaping_frequency)
    for visit in path.route.visits:
        if limit := visit.element.model_limit(path.route.band, made_for):
            yield Caveat(visit.name, limit.brief, limit.words, limit.is_grave)


def _of_tilted_windows(path: AnalysedPath) -> Iterator[Caveat]:
    for slab in (each for each in path.route.slabs if not each.medium.matched):
        name = slab.name
        share_across = path.wiring.share_across(path.route, slab)
        share = float(slab.medium.cross_polar(path.performance.frequencies, share_across).max())
        if share > _NOTABLE_CROSS_POLAR:
            words = (
                f"{name} is bare and tilted, and turns up to {100 * share:.2f} % cross-polar, which no "
                "figure counts. Match its faces, or tilt it in the plane of the field or square to that"
            )
            yield Caveat(name, f"{name} turns the field", words, is_grave=share > _GRAVE_CROSS_POLAR)


def _of_thick_walls(path: AnalysedPath) -> Iterator[Caveat]:
    """A caveat for each hole that cuts off more at a face than at its middle, where both methods take it."""
    faces = {each.name: each for each in path.apertures if each.crossing}
    for hole in path.holes:
        face = faces.get(hole.name)
        if face is None:
            continue
        at_face = _stopped(face.radius, face.w)
        if at_face < _MOST_UNCOUNTED:
            continue
        bore_offset = math.dist(hole.point, hole.centre)
        at_middle = _stopped(hole.bore.radius - bore_offset, hole.crossing.leg.w_at(hole.s))
        if at_face - at_middle > _MOST_UNCOUNTED:
            words = (
                f"One face of {hole.name} cuts off up to {100 * at_face:.1f} % of the beam, "
                "but the hole is counted at the middle of its wall, where it cuts off less"
            )
            yield Caveat(hole.name, f"{hole.name} is a deep hole", words, is_grave=face.severity == ERROR)


def _stopped(radius: float, w: float) -> float:
    """The share of a Gaussian beam that lies outside a circle."""
    return math.exp(-2 * (radius / w) ** 2)


def _of_envelope(path: AnalysedPath) -> Iterator[Caveat]:
    if (envelope := path.route.min_clearance) < _LEAST_SAFE_ENVELOPE:
        branch = path.route.branch
        words = (
            f"Bodies are kept out of only {envelope:g} w of the beam of '{path.name}', and what they "
            "cut off further out is not counted. "
            f"Ask for a least clearance of {_LEAST_SAFE_ENVELOPE:g} w or more"
        )
        owner = branch.name if branch and branch.min_clearance else DESIGN
        yield Caveat(owner, f"an envelope of only {envelope:g} w", words, is_grave=False)
