"""The figures of physical optics, against a scalar Fresnel integral and closed forms."""

import math
from functools import cache

import numpy as np
import pytest
from scipy.optimize import brentq, minimize, minimize_scalar

import layout_gui
from layout_gui.diffraction import solving
from tests.diffraction.benches import FOCUS, FREQUENCY, RADIUS, TELESCOPE, bench, figures, part
from tests.report.paraxial import Beam

K = math.tau  # per mm
PRIMARY, SURFACE_ERROR, BLOCKAGE = 12_000, 30, 0.07
ANTENNA = TELESCOPE | {"primary_diameter": PRIMARY, "surface_error": SURFACE_ERROR, "blockage": BLOCKAGE}
ARCSECONDS = 3600 * math.degrees(1 / PRIMARY)  # in a wavelength over the primary's diameter

# A feed under the focus, and in the focal plane a hole that is off the axis and cuts its beam.
WAIST, DEPTH, HOLE_RADIUS, HOLE_CENTRE, HOLE_KELVIN = 6.0, 120.0, 12.0, (3.0, -1.5), 80.0
HOLE = {"name": "hole", "x": HOLE_CENTRE[0], "y": HOLE_CENTRE[1], "z": 0, "thickness": 0.001}
CLIPPED = bench(
    part("feed", "gaussian", DEPTH, waist=WAIST),
    telescope=ANTENNA,
    plate=[HOLE | {"hole": 2 * HOLE_RADIUS, "temperature": HOLE_KELVIN}],
)


def disc(radius, rings=24, spokes=48):
    """The x, the y and the areas of points that integrate over a disc."""
    nodes, weights = np.polynomial.legendre.leggauss(rings)
    radii, azimuths = radius * (nodes + 1) / 2, np.arange(spokes) * math.tau / spokes
    areas = np.repeat(radii * weights * radius * math.pi / spokes, spokes)
    return np.outer(radii, np.cos(azimuths)).ravel(), np.outer(radii, np.sin(azimuths)).ravel(), areas


@cache
def in_the_hole():
    """The x, the y and the areas of points in the hole, and there the field of a feed of unit power."""
    x, y, areas = disc(HOLE_RADIUS)
    x, y, beam = x + HOLE_CENTRE[0], y + HOLE_CENTRE[1], Beam(WAIST, DEPTH, 1)
    exponent = -(x * x + y * y) * (1 / beam.w**2 + 0.5j * K * beam.curvature)
    return x, y, areas, math.sqrt(2 / math.pi) / beam.w * np.exp(exponent)


def fresnel(x, y):
    """The field at the secondary, less the phase of a wave from the focus."""
    u, v, areas, field = in_the_hole()
    lag = (u * u + v * v) / 2 - np.outer(x, u) - np.outer(y, v)
    return np.exp(-1j * K * lag / FOCUS) @ (field * areas) / FOCUS


@cache
def on_the_secondary():
    x, y, areas = disc(RADIUS)
    return x, y, areas, fresnel(x, y)


def powers():
    """In the hole, and on the secondary."""
    return [np.abs(field) ** 2 @ areas for *_, areas, field in (in_the_hole(), on_the_secondary())]


def efficiency(focus=(0, 0, 0)):
    """The overlap with a uniform wave from a point near the focus."""
    x, y, areas, field = on_the_secondary()
    lag = ((x - focus[0]) ** 2 + (y - focus[1]) ** 2) / (FOCUS - focus[2]) - (x * x + y * y) / FOCUS
    return abs((field * np.exp(0.5j * K * lag)) @ areas) ** 2 / (math.pi * RADIUS**2)


@cache
def best_focus():
    return minimize(lambda focus: -efficiency(focus), (0, 0, -DEPTH), method="Nelder-Mead").x


def test_the_figures_say_what_was_asked_for():
    other = part("other", "gaussian", 60, waist=4)
    design = bench(
        part("grid", "grid", 0, bend=90, diameter=30),
        part("feed", "gaussian", 60, waist=4),
        telescope=TELESCOPE,
        branch=[{"name": "second", "from": "grid", "element": [other]}],
    )
    keys = ("path", "frequency", "holes")
    assert [figures(design, 200, "second", False)[key] for key in keys] == ["second", 200, False]
    assert [figures(CLIPPED)[key] for key in keys] == ["signal", FREQUENCY, True]


def test_the_powers_and_efficiencies_are_those_of_the_fresnel_integral():
    found, (passed, caught) = figures(CLIPPED), powers()
    refocused = -minimize_scalar(lambda z: -efficiency((0, 0, z)), (-2 * DEPTH, 0)).fun
    assert found["power_on"] == {"hole": pytest.approx(passed, abs=0.002)}
    assert found["spillover_efficiency"] == pytest.approx(caught, abs=0.002)
    assert found["aperture_efficiency"] == pytest.approx(efficiency(), abs=0.002)
    assert found["aperture_efficiency_refocused"] == pytest.approx(refocused, abs=0.002)
    assert refocused > efficiency() + 0.01


def test_the_centres_and_the_tapers_are_those_of_the_fresnel_integral():
    found, (x, y, areas, field) = figures(CLIPPED), on_the_secondary()
    centre = [np.average(each, weights=np.abs(field) ** 2 * areas) for each in (x, y)]
    assert found["illumination_centre"] == pytest.approx(centre, rel=0.03)
    assert found["phase_centre"] == pytest.approx(best_focus(), rel=0.03)
    for side, (u, v) in {"+x": (1, 0), "-x": (-1, 0), "+y": (0, 1), "-y": (0, -1)}.items():
        middle, rim = np.abs(fresnel([0, RADIUS * u], [0, RADIUS * v]))
        assert found["edge_taper"][side] == pytest.approx(20 * math.log10(middle / rim), abs=0.1), side


def test_the_beam_on_the_sky_is_the_transform_of_the_secondary_s_field():
    x, y, areas, field = on_the_secondary()
    shadow_x, shadow_y, shadow_areas = disc(RADIUS * 2 * RADIUS / PRIMARY, 4, 8)
    lit = np.concatenate((field * areas, -fresnel(shadow_x, shadow_y) * shadow_areas))
    points = np.array((np.concatenate((x, shadow_x)), np.concatenate((y, shadow_y))))

    def level(directions):
        """Angles are in wavelengths over the diameter."""
        return np.abs(np.exp(1j * math.pi / RADIUS * np.asarray(directions) @ points) @ lit) ** 2

    peak = minimize(lambda direction: -level(direction), (0, 0), method="Nelder-Mead").x

    def half_width(way):
        return brentq(lambda angle: level(peak + angle * way) - level(peak) / 2, 0, 1.2)

    widths = np.array([half_width(way) + half_width(-way) for way in np.eye(2)])
    azimuths, angles = np.arange(24) * math.tau / 24, np.linspace(0.1, 4, 100)
    spokes = [level(peak + np.outer(angles, (math.cos(each), math.sin(each)))) for each in azimuths]
    sidelobe = max(spoke[np.argmax(np.diff(spoke) > 0) :].max() for spoke in spokes)
    found = figures(CLIPPED)["antenna"]
    assert found["beam_width_relative"] == pytest.approx(widths, abs=0.003)
    assert found["beam_width"] == pytest.approx(widths * ARCSECONDS, rel=0.003)
    assert found["sidelobe"] == pytest.approx(10 * math.log10(level(peak) / sidelobe), abs=0.2)


def test_the_antenna_s_efficiency_gain_and_noise():
    factors = {
        "ohmic": 1 - 0.015 * math.sqrt(FREQUENCY / 584),
        "diffraction": 1 - 0.28 * math.sqrt(1 / (2 * RADIUS)),
        "surface": math.exp(-((2 * K * SURFACE_ERROR / 1000) ** 2)),
        "blockage": 1 - BLOCKAGE,
    }
    found, (passed, caught), left = figures(CLIPPED)["antenna"], powers(), math.prod(factors.values())
    assert found["factors"] == pytest.approx(factors)
    assert found["total_efficiency"] == pytest.approx(efficiency() * left, abs=0.002)
    at_peak = -minimize(lambda aside: -efficiency((*aside, 0)), (0, 0), method="Nelder-Mead").fun
    assert found["peak_gain"] == pytest.approx(
        10 * math.log10(at_peak * left * (math.pi * PRIMARY) ** 2), abs=0.02
    )
    noise = {
        "parts": HOLE_KELVIN * (1 / passed - 1),
        "sky": 2.7 * (passed / caught - 1),
        "ground": 290 * (2 / (1 + factors["diffraction"]) - 1),
    }
    assert found["spillover_noise_from"] == pytest.approx(noise, rel=0.03)
    assert found["spillover_noise"] == pytest.approx(sum(noise.values()), rel=0.03)


def test_a_gaussian_feed_can_do_no_better_than_its_closed_form():
    alpha = TELESCOPE["edge_taper"] / (20 * math.log10(math.e))
    assert figures(CLIPPED)["ideal_efficiency"] == pytest.approx(
        2 * (1 - math.exp(-alpha)) ** 2 / alpha, abs=2e-4
    )


def test_one_mirror_s_cross_polar_lobes_and_squint():
    """The mirror turns the polarisation by y tan i / f, and the secondary takes the whole beam."""
    arriving = Beam(4, 150, 1)
    focal_length, bend = 1 / (2 * arriving.curvature), 40
    design = bench(
        part("M", "ellipsoid", 150, focal_length=focal_length, bend=bend, diameter=75),
        part("feed", "gaussian", 150, waist=4),
        telescope=TELESCOPE | {"secondary_diameter": 2600, "primary_diameter": 1e5},
    )
    turn = arriving.w * math.tan(math.radians(bend / 2)) / focal_length  # radians, at one beam radius
    found, lobe = figures(design), -10 * math.log10(turn**2 / (2 * math.e))
    assert found["cross_polar"] == pytest.approx(turn**2 / 4, rel=0.03)
    assert (found["cross_polar_peak"], found["antenna"]["cross_polar_peak"]) == pytest.approx(
        (lobe, lobe), abs=0.2
    )
    # The circular polarisations part by the share of that turn which is still in phase at the secondary,
    # times the divergence. The beam is √(2 ln 2) divergences wide.
    slip = arriving.focused(focal_length).after(150 + FOCUS).phase_slip - arriving.phase_slip
    parting = turn * abs(math.cos(slip))
    assert found["beam_squint"] == pytest.approx(parting / math.sqrt(2 * math.log(2)), rel=0.02)
    divergence = 1 / (math.pi * Beam(4, FOCUS, 1).w * 1e5 / 2600)
    assert found["antenna"]["squint"] == pytest.approx(3600 * math.degrees(parting * divergence), rel=0.02)


def test_a_body_in_the_beam_is_named_and_not_counted():
    post = {"name": "post", "kind": "box", "x": 8, "z": -60, "width": 10, "height": 4, "depth": 10}
    blocked = figures(layout_gui.from_dict(CLIPPED.to_dict() | {"keepout": [post]}))
    assert (figures(CLIPPED)["ignored_blockage"], blocked["ignored_blockage"]) == (None, "post")
    assert blocked["aperture_efficiency"] == pytest.approx(figures(CLIPPED)["aperture_efficiency"])


def test_the_convergence_is_what_the_last_sampling_changed(monkeypatch):
    def sampled(*finenesses):
        monkeypatch.setattr(solving, "_FINENESS", finenesses)
        found = layout_gui.physical_optics(CLIPPED).to_dict()
        shares = found["power_on"]["hole"], found["spillover_efficiency"], found["aperture_efficiency"]
        return np.array(shares), found["convergence"]

    (coarse, none), (fine, convergence) = sampled(0.7, 0.7), sampled(0.7, 1.5)
    assert none == pytest.approx(0, abs=1e-14)
    assert convergence == pytest.approx(np.abs(fine - coarse).max(), rel=1e-3, abs=0) and convergence > 1e-12
