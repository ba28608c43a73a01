"""Openings at a horn's very lip, to which no sum would converge. They act on its aperture field instead."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from layout_gui.diffraction.stages import Stage, round_shape

# The gaps within which an opening counts as at the lip.
_FLUSH = 0.25  # wavelengths, for any opening
_NEAR = 2.0  # wavelengths, for one that cuts off nothing
_CENTRED = 1e-6  # mm; the most by which a centred rim's distance from the chief ray varies


def merged(stages: Sequence[Stage], wavelength: float) -> list[Stage]:
    """The stages, with each opening at a horn's lip merged into that horn.

    An opening at the feed stays a stage, and launches what it passes. One at a far horn becomes part of that
    horn's stage.
    """
    head, rest = [stages[0]], list(stages[1:])
    while len(rest) > 1 and _is_at_the_lip(rest[0], stages[0], wavelength):
        opening = rest.pop(0)
        head.append(replace(_covered(head[-1], opening), name=opening.name, temperature=opening.temperature))
        rest[0] = replace(rest[0], advance=rest[0].advance + opening.advance)
    while len(rest) > 1 and rest[-1].aperture and _is_at_the_lip(rest[-2], stages[-1], wavelength):
        opening = rest.pop(-2)
        rest[-1] = replace(_covered(rest[-1], opening), advance=rest[-1].advance + opening.advance)
    return head + rest


def _least_radius(opening: Stage) -> float:
    return math.sqrt(opening.squared_offsets(opening.rim).min())


def _is_at_the_lip(stage: Stage, horn: Stage, wavelength: float) -> bool:
    if stage.disc is None or stage.aperture:
        return False
    gap = abs(horn.length - stage.length)
    if _least_radius(stage) > horn.radius + 2 * gap:
        return gap < (_FLUSH if stage.foci else _NEAR) * wavelength
    is_centred = np.ptp(np.sqrt(stage.squared_offsets(stage.rim))) < _CENTRED
    return bool(is_centred and gap < _FLUSH * wavelength)


def _covered(horn: Stage, opening: Stage) -> Stage:
    """A horn's stage as seen through an opening: cut to its radius, and with a lens's curvatures."""
    assert horn.disc
    if (radius := _least_radius(opening)) < horn.radius:
        horn = replace(horn, shape=round_shape(horn.disc, radius), stopped_by=opening.name)
    return replace(horn, foci=(*horn.foci, *opening.foci))
