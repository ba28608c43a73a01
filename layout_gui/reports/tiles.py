"""What a tile of the headline holds, and the tiles of the geometry: clearance, match and least gap."""

import math
from typing import NamedTuple

from layout_gui.analysis.figures.paths import AnalysedPath
from layout_gui.analysis.finding import ERROR, WARNING
from layout_gui.analysis.result import Analysis
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.geometry.vectors import Array
from layout_gui.reports.formats import NONE, fixed, per_cent, trimmed
from layout_gui.solve.match.closed_form import LEAST_COUPLING
from layout_gui.verdict.judging import Verdict

GOOD, NEUTRAL = "good", "neutral"
TAPER_WITHIN = 0.5  # dB of the goal
MOST_PATHS = 12  # in a tooltip
_WORTH_REFOCUSING = 5e-4  # of the coupling
_FINE_GAP = 10  # mm; a smaller gap gets a second decimal


class Tile(NamedTuple):
    """One figure of the headline, with its status and the place that it comes from."""

    title: str
    value: str
    note: str
    status: str
    where: str = ""  # in words; nothing where there is only one place that it could be
    path: str = ""  # the path and the part that a click goes to
    part: str = ""
    detail: str = ""  # for a tooltip; it may have several lines

    @property
    def remark(self) -> str:
        return ", ".join(filter(None, (self.where, self.note)))


def clearance(analysis: Analysis) -> Tile:
    """The tile of the tightest aperture of all paths, at the frequency where the beam is widest."""
    title = "Least clearance"
    paths = analysis.paths
    names_path = len(analysis.paths) > 1

    def tile_at(value: str, note: str, status: str, path: str, part: str) -> Tile:
        return Tile(
            title, value, f"{note}, on {path}" if names_path else note, status, f"at {part}", path, part
        )

    for path in paths:
        for crossing in path.crossings:
            if not crossing.opening > 0:
                return tile_at("0 w", "the beam strikes it", ERROR, path.name, crossing.barrier.name)
    for finding in analysis.findings:
        if finding.kind == "blockage" and finding.severity == ERROR:
            return tile_at("Blocked", "it cuts into the beam", ERROR, finding.path, finding.owners[0])
    apertures = [aperture for path in paths for aperture in path.apertures]
    if not apertures:
        return Tile(title, NONE, "no aperture", NEUTRAL)
    # Paths ask for different clearances, and one that is missed matters more than a smaller one that is met.
    worst = min(apertures, key=lambda aperture: (aperture.clears, round(aperture.clearance, 6)))
    status = GOOD if worst.clears else worst.severity
    note = f"needs {worst.required:g} w in band"
    return tile_at(fixed(worst.rounded, 2, " w"), note, status, worst.path, worst.name)


def match(verdict: Verdict, frequency: float) -> Tile:
    """The tile of the worst path's coupling and edge taper. It has a tick if both hold in all of the band."""
    paths = verdict.analysis.paths
    path = max(paths, key=lambda each: round(float(_mismatch(each.at(frequency))[0]), 7))
    beams = path.at(frequency)
    names_path = len(paths) > 1
    tile = Tile(
        title="Match",
        value=per_cent(float(beams.coupling[0]), 2),
        note=_taper_text(beams, 0),
        status=WARNING,
        where=path.name if names_path else "",
        path=path.name,
        part=path.route.feed.name,
        detail="\n".join(_match_line(each, frequency, names_path) for each in paths[:MOST_PATHS]),
    )
    if not _mismatch(beams)[0] <= 0:
        return tile
    for each in paths:
        if caveat := verdict.caveat_on(each, is_checked=False):
            note = f"unreliable: {caveat.brief}"
            where = each.name if names_path else ""
            value = per_cent(float(each.at(frequency).coupling[0]), 2)
            return tile._replace(value=value, note=note, where=where, path=each.name, part=caveat.part)
    weakest = max(paths, key=lambda each: round(float(_mismatch(each.performance.beams).max()), 7))
    beams = weakest.performance.beams
    column = int(_mismatch(beams).argmax())
    if _mismatch(beams)[column] <= 0:
        return tile._replace(status=GOOD)
    is_coupled = beams.coupling[column] >= LEAST_COUPLING
    taper = fixed(float(beams.secondary["edge_taper"][column]), 2, " dB")
    note = f"taper {taper}" if is_coupled else per_cent(float(beams.coupling[column]), 2)
    note += f" at {trimmed(float(beams.frequencies[column]))} GHz"
    return tile._replace(note=note if weakest is path else f"{note} on {weakest.name}", path=weakest.name)


def _mismatch(beams: Beams) -> Array:
    """The mismatch at each frequency, which is positive where the coupling or the taper misses its goal."""
    lacking = (LEAST_COUPLING - beams.coupling) / (1 - LEAST_COUPLING)
    if (telescope := beams.route.telescope) is None:
        return lacking
    return lacking.clip(abs(beams.secondary["edge_taper"] - telescope.edge_taper) / TAPER_WITHIN - 1, None)


def _taper_text(beams: Beams, column: int) -> str:
    if (telescope := beams.route.telescope) is None:
        return "horn to horn"
    taper = fixed(float(beams.secondary["edge_taper"][column]), 2)
    return f"taper {taper} dB, goal {telescope.edge_taper:g}"


def _match_line(path: AnalysedPath, frequency: float, names_path: bool) -> str:
    """A path's coupling and taper as one line of a tooltip."""
    beams = path.at(frequency)
    coupling = float(beams.coupling[0])
    refocused = float(beams.secondary["coupling_refocused"][0])
    subject = f"{path.name}: coupling" if names_path else "Coupling"
    line = f"{subject} {per_cent(coupling, 2)}, {_taper_text(beams, 0)}"
    if math.isfinite(refocused) and refocused - coupling > _WORTH_REFOCUSING:
        return f"{line}; refocused {per_cent(refocused, 2)}"
    return line


def least_gap(analysis: Analysis) -> Tile:
    """The tile of the least gap between bodies. It has a tick only where the design asks for a gap."""
    title = "Least gap"
    wanted = analysis.design.min_gap
    gap = analysis.least_gap
    if missing := next(iter(analysis.scene.missing), None):
        return Tile(title, NONE, f"{missing} is missing", ERROR, part=missing)
    if gap is None:
        return Tile(title, NONE, "no two bodies", NEUTRAL)
    status = GOOD if wanted else NEUTRAL
    if not gap.gap >= 0:
        status = ERROR
    elif any(finding.kind == "gap" for finding in analysis.findings):
        status = WARNING
    detail = f"The design asks for {wanted:g} mm" if wanted else "Set the design's least gap, to be warned"
    value = fixed(gap.gap, 2 if abs(gap.gap) < _FINE_GAP else 1, " mm")
    return Tile(title, value, gap.words, status, part=gap.owners[0], detail=detail)
