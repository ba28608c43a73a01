"""The figures of physical optics as tables, shared by the editor and the command line."""

import math

from layout_gui.design.model import TELESCOPE
from layout_gui.diffraction.result import PhysicalOptics
from layout_gui.reports.formats import NONE, decibels, fixed, listed, per_cent, significant
from layout_gui.reports.tables import Cell, Column, Table

_FIGURES = (Column("Figure"), Column("Value"))
_POWERS = (
    Column("Part"),
    Column("Power left", "%", 2, "The share of the feed's power that goes on from it"),
    Column("Lost here", "%", 2, "The share of the feed's power that misses it, or that a grid dumps"),
)
_FACTORS = {
    "ohmic": "Ohmic efficiency",
    "diffraction": "Diffraction efficiency",
    "surface": "Surface efficiency",
    "blockage": "Blockage efficiency",
}
_FAINTEST = 100  # dB under the peak; anything fainter is the rounding of the sum


def at_secondary(optics: PhysicalOptics) -> Table:
    """A table of the field at the secondary; or of the coupling, for a path from horn to horn."""
    converged = "Converged to", f"{fixed(100 * optics.solution.convergence, 3)} points"
    illumination = optics.illumination
    if not (illumination and optics.sky):
        return _figures(
            ("Coupling", per_cent(optics.efficiency, 2)),
            ("Of the horns' Gaussian beams", per_cent(optics.ideal, 2)),
            converged,
        )
    best, refocus = illumination.refocused
    return _figures(
        ("Aperture efficiency", per_cent(optics.efficiency, 2)),
        ("Refocused", f"{per_cent(best, 2)}, by {fixed(refocus, 1, ' mm')}"),
        ("Ideal for this feed and taper", per_cent(optics.ideal, 2)),
        ("Spillover efficiency", per_cent(illumination.power, 2)),
        ("Edge taper at +x, −x", listed((optics.edge_taper[side] for side in ("+x", "-x")), 2, " dB")),
        ("Edge taper at +y, −y", listed((optics.edge_taper[side] for side in ("+y", "-y")), 2, " dB")),
        (
            "Cross-polar power",
            decibels(illumination.cross_polar if illumination.cross_polar > 10 ** (-_FAINTEST / 10) else 0),
        ),
        ("Cross-polar peak", _level_text(optics.cross_polar_peak)),
        ("Phase centre x, y, z", listed(illumination.phase_centre, 2, " mm")),
        ("Illumination centre x, y", listed(illumination.centre, 1, " mm")),
        ("Beam squint", f"{per_cent(optics.sky.squint, 2)} of the width"),
        converged,
    )


def antenna(optics: PhysicalOptics) -> Table | None:
    """A table of the whole antenna's figures, or None without a telescope.

    Without the primary's diameter, angles are in λ/D and there is no gain.
    """
    if not (whole := optics.antenna):
        return None
    if math.isnan(whole.beam_width[0]):
        sized = [("Beam width x, y", listed(whole.beam_width_relative, 3, " λ/D"))]
    else:
        sized = [
            ("Peak gain", fixed(whole.peak_gain, 2, " dBi")),
            ("Beam width x, y", ", ".join(fixed(width, 2, "″") for width in whole.beam_width)),
            ("Squint", fixed(whole.squint, 3, "″")),
        ]
    return _figures(
        ("Total efficiency", per_cent(whole.total_efficiency, 1)),
        *((_FACTORS[name], per_cent(factor, 1)) for name, factor in whole.factors.items()),
        *sized,
        ("Highest sidelobe", _level_text(whole.sidelobe)),
        ("Cross-polar peak", _level_text(whole.cross_polar_peak)),
        ("Spillover noise", f"{significant(whole.spillover_noise)} K"),
    )


def power(optics: PhysicalOptics) -> Table:
    """A table of the power left after each part past the feed, in the order in which the field meets them."""
    rows: list[list[Cell]] = []
    owners = []
    before = 1.0
    for step in optics.solution.steps[1:]:
        left = step.sent
        # Where nothing is lost, the sum's own error may show as a gain.
        rows.append([step.stage.name, 100 * left, 100 * max(before - left, 0)])
        owners.append(step.stage.name)
        before = left
    return Table(_POWERS, rows, [*owners[:-1], TELESCOPE] if optics.illumination else owners)


def _figures(*rows: tuple[str, str]) -> Table:
    return Table(_FIGURES, [list(row) for row in rows])


def _level_text(level: float) -> str:
    """A level that is given in dB under the peak, as text in negative dB."""
    if math.isnan(level):
        return NONE
    return "none" if level > _FAINTEST else fixed(-level, 1, " dB")
