"""Where the Gaussian beam stops being true: at a waist that is too narrow, and at a misshapen mirror."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from layout_gui.analysis import remedies
from layout_gui.analysis.finding import ERROR, WARNING, Finding, Remedy
from layout_gui.beams.gaussian_beam import Beams
from layout_gui.design.elements import Feed
from layout_gui.design.model import Design
from layout_gui.geometry.vectors import Array
from layout_gui.optics import beam, losses
from layout_gui.optics.conics import Conic

MOST_ABERRATION = 0.01  # of the power, at one mirror
_ROUGH_BEYOND = 0.5  # the formula is of first order, and says little of a loss past this


def aberrations(beams: Beams, conics: Mapping[str, Conic]) -> dict[str, Array]:
    """The share that each curved mirror loses to coma, by name and over frequency. It may exceed 1."""
    lost = {}
    for index, visit in enumerate(beams.route.visits):
        if conic := conics.get(visit.name):
            focus = conic.feed_curvature if visit.backward else conic.sky_curvature
            mismatch = -(1 / beams.q_sky[index]).real - focus
            lost[visit.name] = losses.aberration(
                beams.w[index], beams.wavelengths, conic.incidence, 1 / conic.focal_length, mismatch
            )
    return lost


def check(beams: Beams, conics: Mapping[str, Conic]) -> Iterator[Finding]:
    """The warnings for waists that are not paraxial, and for mirrors that do not suit their beam."""
    yield from _narrow_waists(beams)
    yield from _misshapen_mirrors(beams, conics)


def unsure_feeds(beams: Beams) -> Iterator[Finding]:
    """The findings for the horns of a path whose beams are wrong or in doubt."""
    for visit in (beams.route.visits[0], beams.route.visits[-1]):
        if isinstance(feed := visit.element, Feed):
            if fault := feed.beam_fault:
                faults = [(ERROR, fault)]
            else:
                faults = [(WARNING, doubt.rstrip(".")) for doubt in feed.doubts(beams.frequencies.tolist())]
            for severity, words in faults:
                names = (feed.name,)
                path = beams.route.name
                yield Finding("pattern", severity, names, math.nan, words, names, visit.position, path=path)


def unmodelled_parts(design: Design, beams: Beams) -> Iterator[Finding]:
    """A warning for each of a path's own parts for which both methods are far off."""
    for visit in beams.route.own:
        limit = visit.element.model_limit(beams.route.band, beam.wavelength(design.shaping_frequency))
        if limit and limit.is_grave:
            names = (visit.name,)
            remedy = Remedy(limit.remedy)
            yield Finding(
                "unreliable", WARNING, names, math.nan, limit.words, names, visit.position, remedy=remedy
            )


def _narrow_waists(beams: Beams) -> Iterator[Finding]:
    """A warning for each waist that is too narrow, laid to the feed or the element that makes it."""
    visits = beams.route.visits
    # In wavelengths squared, a waist is its confocal distance over πλ.
    squares = beams.q_sky.imag / (math.pi * beams.wavelengths)
    if beams.route.far_horn:
        squares[0] = beams.q_wanted.imag / (math.pi * beams.wavelengths)
    for index in np.flatnonzero(squares.min(axis=1) < beam.LEAST_WAIST**2).tolist():
        visit = visits[index]
        column = int(squares[index].argmin())
        is_horn = visit is visits[-1] or visit.element is beams.route.far_horn
        if not (is_horn or visit.element.power):
            continue
        waist = math.sqrt(squares[index, column])
        wavelength = float(beams.wavelengths[column])
        yield Finding(
            kind="paraxial",
            severity=WARNING,
            parts=(visit.name,),
            margin=(waist - beam.LEAST_WAIST) * wavelength,
            message=f"{visit.name} makes a waist of {math.floor(100 * waist) / 100:.2f} wavelengths at "
            f"{beams.frequencies[column]:g} GHz. Under {beam.LEAST_WAIST:g}, the beam's figures do not hold",
            owners=(visit.name,),
            point=visit.position,
            path=beams.route.name,
            remedy=Remedy(
                "A larger aperture would widen it" if is_horn else "A longer focal length would widen it"
            ),
        )


def _misshapen_mirrors(beams: Beams, conics: Mapping[str, Conic]) -> Iterator[Finding]:
    for name, lost in aberrations(beams, conics).items():
        column = int(lost.argmax())
        loss = float(lost[column])
        if loss <= MOST_ABERRATION:
            continue
        share = f"{100 * loss:.1f} %" if loss < _ROUGH_BEYOND else "most"
        # A loss L is an rms error of √L radians in the wavefront.
        excess = (math.sqrt(loss) - math.sqrt(MOST_ABERRATION)) * float(beams.wavelengths[column]) / math.tau
        visit = beams.route.visits[beams.route.index(name)]
        yield Finding(
            kind="aberration",
            severity=WARNING,
            parts=(name,),
            margin=-excess,
            message=f"{name} loses {share} of the beam at {beams.frequencies[column]:g} GHz, "
            "since its foci are far from the beam's",
            owners=(name,),
            point=visit.position,
            path=beams.route.name,
            remedy=remedies.reshaping(visit.element),
        )
