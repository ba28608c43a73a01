"""What the editor points out, though the layout is sound."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from layout_gui.analysis import remedies
from layout_gui.analysis.checks import vacuum
from layout_gui.analysis.checks.scene import Scene
from layout_gui.analysis.finding import Finding, Remedy
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.design.model import Design
from layout_gui.design.twins import lapsed_twins, twin_keys, twin_pairs
from layout_gui.optics.conics import Conic

# A sky_focus is far from the beam when their curvatures differ by this share of the mirror's power.
_STALE_FOCUS = 0.1
_LEAST_SIDESTEP = 0.05  # mm
_TWIN_TOLERANCE = 1e-3  # in a key's own unit; twins whose values are this near are alike


class Advice(NamedTuple):
    """A note about one part, which is not a finding."""

    part: str
    message: str
    remedy: Remedy | None = None
    warns: bool = False  # the layout may not be sound after all, so the verdict has no tick

    @property
    def words(self) -> str:
        """The message, followed by the remedy."""
        return f"{self.message}. {self.remedy.words}" if self.remedy else self.message


def gather(scene: Scene, findings: Iterable[Finding]) -> list[Advice]:
    """The notes that take no search, the warnings first."""
    design = scene.design
    paths = scene.beams
    aberrated = {finding.parts[0] for finding in findings if finding.kind == "aberration"}
    stale = [note for beams in paths for note in _stale_foci(design, beams, scene.conics)]
    unreported = [note for note in stale if note.part not in aberrated]
    crossed = [Advice(*fault) for fault in scene.wiring.mismatches()]
    routes = [beams.route for beams in paths]
    unsealed = [Advice(*doubt, warns=True) for doubt in vacuum.doubts(design, routes)]
    return [*unsealed, *unreported, *_sidesteps(design, paths), *crossed, *_unlike_twins(design)]


def _sidesteps(design: Design, paths: Iterable[Beams]) -> Iterator[Advice]:
    """A note for each tilted slab that moves the beam sideways by more than the shift tolerance."""
    steps = {slab.name: slab.medium.sidestep for beams in paths for slab in beams.route.slabs}
    for name, step in steps.items():
        if step > max(design.shift_tolerance, _LEAST_SIDESTEP):
            yield Advice(
                name,
                f"{name} is tilted, and moves the beam {step:.2f} mm sideways. Places do not allow for that",
            )


def _stale_foci(design: Design, beams: Beams, conics: Mapping[str, Conic]) -> Iterator[Advice]:
    """A note for each mirror, not yet made, whose `sky_focus` is far from that of its beam."""
    for index, visit in enumerate(beams.route.own, beams.route.first_own):
        conic = conics.get(visit.name)
        if conic and getattr(visit.element, "sky_focus", None) and not visit.element.made:
            curvature = -(1 / complex(beams.column(design.shaping_frequency)[index])).real
            if abs((curvature - conic.sky_curvature) * conic.focal_length) > _STALE_FOCUS:
                yield Advice(
                    visit.name,
                    f"The sky_focus of {visit.name} is {conic.sky_focus:g} mm, but the beam's is "
                    f"{1 / curvature if curvature else math.inf:.4g} mm",
                    remedies.reshaping(visit.element),
                )


def _unlike_twins(design: Design) -> Iterator[Advice]:
    for branch in lapsed_twins(design):
        yield Advice(
            branch.name,
            f"'{branch.name}' is marked as a twin, but its kinds of element are not those of its parent. "
            "The match does not keep them alike",
        )
    for _, pairs in twin_pairs(design):
        for parent, twin in pairs:
            unlike = [key for key, value in twin_keys(parent).items() if _differ(value, getattr(twin, key))]
            if unlike:
                yield Advice(
                    twin.name,
                    f"{twin.name} differs from its twin {parent.name} in {' and '.join(unlike)}. "
                    "The match makes them alike",
                )


def _differ(first: Any, second: Any) -> bool:
    """Whether two values of a key differ. A number that is not set counts as zero."""
    if isinstance(first, str) or isinstance(second, str):
        return first != second
    return not math.isclose(first or 0, second or 0, abs_tol=_TWIN_TOLERANCE)
