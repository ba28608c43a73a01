"""What it says of a poor design, what it refuses, and how it is stopped."""

import json

import pytest

import layout_gui
from layout_gui.diffraction import currents, maps, result, solving
from layout_gui.diffraction.propagation import TooLarge
from tests.diffraction.benches import TELESCOPE, before, bench, figures, part
from tests.helpers import changed, preset


@pytest.mark.parametrize(
    ("changes", "name", "words"),
    [
        ({"M4": {"sky_focus": 80}}, "M4", "aberration at M4"),
        ({"M3": {"sky_focus": 60}}, "M3", "aberration at M3"),
        ({"M3": {"diameter": 20}}, "M3", "clipped by M3"),
        ({"window": {"hole": 10}}, "window", "clipped by window"),
        ({"90 K shield": {"hole": 8}}, "90 K shield", "clipped by 90 K shield"),
    ],
)
def test_a_design_that_falls_short_names_the_likely_part(changes, name, words):
    assert figures(changed("alma-band-9", **changes))["likely_cause"] == {"part": name, "message": words}


@pytest.mark.parametrize(("neighbour", "distance"), [("M1", 0), ("horn", 150)])
def test_a_stop_at_either_horn_s_lip_is_named(neighbour, distance):
    design = before(preset("example-bench"), neighbour, part("stop", "stop", distance, diameter=11))
    assert figures(design)["likely_cause"]["part"] == "stop"


def test_a_good_design_names_none_and_is_strict_json():
    found = figures(preset("alma-band-9"), 661)
    assert found["likely_cause"] is None and found["ideal_efficiency"] == pytest.approx(0.869, abs=0.001)
    json.dumps(found, allow_nan=False)


def test_an_unconverged_figure_is_never_a_result(monkeypatch):
    monkeypatch.setattr(solving, "_FINENESS", (0.3, 0.4, 0.5))
    with pytest.raises(solving.NotConverged, match=r"the power at M[34] still moves"):
        layout_gui.physical_optics(preset("alma-band-9"))
    analysis = layout_gui.analyse(preset("alma-band-9"))
    assert isinstance(result.Studies().attempt(analysis, analysis.path("signal"), 661), solving.NotConverged)


def test_a_first_sampling_that_is_too_coarse_is_refined(monkeypatch):
    wanted = figures(preset("alma-band-9"), 661, holes=False)["aperture_efficiency"]
    monkeypatch.setattr(solving, "_FINENESS", (0.3, 0.4, 0.95, 1.2))
    found = layout_gui.physical_optics(preset("alma-band-9"), 661, holes=False)
    assert found.solution.fineness == 1.2 and found.efficiency == pytest.approx(wanted)


def test_power_that_grows_past_a_grazed_mirror_is_refused():
    grazed = part("grazed", "flat", 25, bend=170, diameter=6)
    design = bench(
        part("stop", "stop", 0, diameter=20),
        grazed,
        part("feed", "gaussian", 60, waist=1.5),
        telescope=TELESCOPE,
    )
    with pytest.raises(layout_gui.DesignError, match="does not hold from grazed to stop"):
        layout_gui.physical_optics(design)


def test_too_large_a_design_is_refused_before_any_sum_and_names_the_part(monkeypatch):
    monkeypatch.setattr(currents, "summed", lambda *arguments: pytest.fail("a sum was begun"))
    with pytest.raises(TooLarge, match=r"M2 is [\d,]+ wavelengths across") as refusal:
        layout_gui.physical_optics(preset("sma-nasmyth-a"))
    assert refusal.value.part == "M2"


def test_a_beam_that_strikes_a_plate_is_refused_unless_the_holes_are_left_out():
    design = changed("alma-band-9", window={"x": 0})
    with pytest.raises(layout_gui.DesignError, match="strikes window"):
        layout_gui.physical_optics(design)
    assert figures(design, holes=False)["aperture_efficiency"] == pytest.approx(0.8602, abs=0.001)


def test_progress_rises_in_small_steps():
    shares = []
    layout_gui.physical_optics(preset("alma-band-9"), progress=shares.append)
    assert shares == sorted(shares) and shares[0] < 0.1 and 0.85 < shares[-1] <= 1 and len(shares) > 10


def test_work_stops_when_progress_raises_and_leaves_nothing_behind():
    shares = []

    def stop(share):
        shares.append(share)
        if share > 0.2:
            raise InterruptedError

    analysis = layout_gui.analyse(preset("alma-band-9"))
    path = analysis.path("signal")
    with pytest.raises(InterruptedError):
        (studies := result.Studies()).attempt(analysis, path, 661, stop)
    assert sum(share > 0.2 for share in shares) == 1 and studies.known(path, 661) is None
    assert result.Studies().attempt(analysis, path, 661).efficiency == pytest.approx(0.858, abs=0.001)


def test_the_map_at_a_stop_on_the_feed_is_the_feed_s_own():
    design = bench(
        part("stop", "stop", 0, diameter=10), part("feed", "gaussian", 0, waist=4), telescope=TELESCOPE
    )
    analysis = layout_gui.analyse(design)
    path = analysis.path("signal")
    cuts = maps.cuts(
        path, maps.at(path, result.Studies().attempt(analysis, path, design.frequencies[0]), "stop")
    )
    assert cuts["x"] == pytest.approx(cuts["Gaussian"], abs=2e-4)
