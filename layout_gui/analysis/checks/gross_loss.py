"""Paths that lose so much that their coupling means little."""

import math
from collections.abc import Iterator

import numpy as np

from layout_gui.analysis import remedies
from layout_gui.analysis.figures import band, loss_terms
from layout_gui.analysis.figures.loss_terms import INTENDED
from layout_gui.analysis.finding import WARNING, Finding
from layout_gui.beams.feed_polarisation import Wiring
from layout_gui.beams.routes import Route
from layout_gui.design.model import Design

LEAST_SIGNAL = 0.75  # five times the budget's goal is lost, besides a splitter's own share
LEAST_PAST_SPLITTERS = 0.25  # of a signal; no splitter is meant to leave less
LEAST_LO = 1e-3  # a path from horn to horn may lose most of its power by design


def check(design: Design, wiring: Wiring, route: Route) -> Iterator[Finding]:
    """A warning if a path passes too little, at the frequency where its parts pass least.

    That frequency may lie between those that are listed.
    """
    frequencies = band.with_fringes(np.unique(route.band).astype(float), route)
    curves = list(
        loss_terms.of_materials(design, wiring, route, loss_terms.places_of(design, route), frequencies)
    )
    passes = 1 - np.minimum([curve.loss for curve in curves], 1).reshape(-1, len(frequencies))
    column = int(passes.prod(axis=0).argmin())
    shares = passes[:, column].tolist()
    passed = math.prod(shares)
    unintended = math.prod(
        share for share, curve in zip(shares, curves, strict=True) if curve.kind != INTENDED
    )
    is_lossy = route.telescope is not None and unintended < LEAST_SIGNAL
    least_passed = LEAST_PAST_SPLITTERS if route.telescope else LEAST_LO
    if not (is_lossy or passed < least_passed):
        return
    blamed = [curve for curve in curves if not (is_lossy and curve.kind == INTENDED)]
    place, kind, _ = max(blamed, key=lambda curve: curve.loss[column])
    points = {visit.name: visit.position for visit in route.visits}
    points |= {slab.name: slab.point for slab in route.slabs}
    yield Finding(
        kind="loss",
        severity=WARNING,
        parts=(place.part,),
        margin=math.nan,
        message=f"Only {100 * passed:.1f} % of the power gets along '{route.name}' at "
        f"{frequencies[column]:.4g} GHz; {place.part} loses most",
        owners=(place.part,),
        point=points[place.part],
        path=route.name,
        remedy=remedies.for_loss(design, place.part, kind),
    )
