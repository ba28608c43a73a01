"""Requirements, their defaults, and the verdict that `verify` gives."""

import json
import math

import numpy as np
import pytest

import layout_gui
from layout_gui import DesignError, cli
from layout_gui.reports import headline
from layout_gui.verdict.judging import Verdict
from tests.helpers import DATA, PRESETS, changed, findings, preset, report

COMPLETE = "alma-band-9-complete"
WHOLE = [name for name in PRESETS if name.endswith("complete") or name.startswith("example")]


def fault(name):
    return layout_gui.load(DATA / "faults" / f"{name}.toml")


def rows(verdict):
    return {each["name"]: each for each in verdict.to_dict()["requirements"]}


def tiles(verdict):
    return headline.figures(verdict, verdict.analysis.design.shaping_frequency)


def required(design, **limits):
    return layout_gui.edit(design, "requirements", **limits)


@pytest.fixture(scope="module")
def quartz():
    return layout_gui.verify(fault("bare-quartz"))


@pytest.mark.parametrize("name", WHOLE)
def test_a_whole_preset_meets_every_requirement(name):
    verdict = layout_gui.verify(preset(name))
    assert verdict.met and all("physical optics" in each["method"] for each in rows(verdict).values())
    found = tiles(verdict)
    assert found.verdict.value == "Met" and found.efficiency.status == found.loss.status == "good"


@pytest.mark.parametrize(("band", "polarisation"), [(7, 99.5), (8, 98.4), (9, 97.5), (10, 99.5)])
def test_the_complete_presets_have_alma_s_pass_marks(band, polarisation):
    stated = preset(f"alma-band-{band}-complete").requirements
    assert (stated.aperture_efficiency, stated.cross_polar) == pytest.approx((0.8, 1 - polarisation / 100))


def test_the_defaults_fail_a_bare_quartz_window(quartz):
    found = rows(quartz)
    assert not quartz.met and [name for name, each in found.items() if not each["met"]] == ["loss", "noise"]
    assert tiles(quartz).loss.status == tiles(quartz).verdict.status == "error"
    assert report(fault("bare-quartz"))["paths"][0]["results"][0]["budget"]["loss"] == pytest.approx(
        0.42, abs=0.01
    )
    assert ("loss", "warning", "window") in findings(fault("bare-quartz"))


def test_a_fringe_between_the_listed_frequencies_is_found():
    """The window is a whole number of half waves thick at every frequency that is listed."""
    period = 299.792458 / (2 * 2.106 * 2.56)
    design = layout_gui.edit(fault("bare-quartz"), "design", frequencies=[8 * period, 9 * period])
    assert all(each["budget"]["loss"] < 0.06 for each in report(design)["paths"][0]["results"])
    loss = rows(Verdict(layout_gui.analyse(design)))["loss"]
    face = ((2.106 - 1) / (2.106 + 1)) ** 2
    assert loss["frequency"] == pytest.approx(8.5 * period) and not loss["met"]
    assert 0 < loss["worst"] - 4 * face / (1 + face) ** 2 < 0.04
    assert ("loss", "warning", "window") in findings(design)


def test_the_worst_is_that_of_a_fine_sweep_of_the_report():
    design = fault("bare-quartz")
    fine = report(
        layout_gui.edit(design, "design", frequencies=np.linspace(210, 250, 161), design_frequency=230)
    )
    budgets = [each["budget"] for path in fine["paths"] for each in path["results"]]
    found = rows(Verdict(layout_gui.analyse(design)))
    for name in ("loss", "noise"):
        assert found[name]["worst"] == pytest.approx(max(each[name] for each in budgets), rel=2e-3)


def test_each_requirement_names_its_worst_place_and_its_method():
    design = required(
        preset("alma-band-9"), cross_polar="-34 dB", aperture_efficiency="85 %", beam_squint=0.05
    )
    found = rows(layout_gui.verify(design))
    true = [layout_gui.physical_optics(design, each).to_dict() for each in design.frequencies]
    assert list(found) == ["cross_polar", "aperture_efficiency", "beam_squint"]
    for name, pick, met in (
        ("cross_polar", max, False),
        ("aperture_efficiency", min, True),
        ("beam_squint", max, True),
    ):
        worst = pick(true, key=lambda each, name=name: each[name])
        expected = {"worst": worst[name], "frequency": worst["frequency"], "path": "signal", "met": met}
        assert found[name] == found[name] | expected | {"method": "physical optics", "default": False}
    assert found["cross_polar"]["limit"] == pytest.approx(10**-3.4)


def test_a_branch_s_own_requirement_holds_on_it_alone():
    design = layout_gui.edit(preset(COMPLETE), "second polarisation", loss="5 %")
    losses = [
        each
        for each in Verdict(layout_gui.analyse(design)).to_dict()["requirements"]
        if each["name"] == "loss"
    ]
    assert [(each["limit"], each["met"]) for each in losses] == [(0.05, False), (0.15, True)]
    assert losses[0]["path"] == "second polarisation" != losses[1]["path"]


def test_a_figure_that_is_not_required_still_denies_the_tick():
    verdict = Verdict(layout_gui.analyse(required(fault("bare-quartz"), cross_polar=0.01)))
    assert verdict.met and [each["name"] for each in verdict.to_dict()["not_required"]] == ["loss", "noise"]
    assert tiles(verdict).loss.status == tiles(verdict).verdict.status == "warning"


def test_a_splitter_s_share_is_no_fault_but_its_noise_is_counted():
    design = changed(COMPLETE, splitter={"reflectance": 0.5, "temperature": 290.0})
    verdict = Verdict(layout_gui.analyse(layout_gui.edit(design, "requirements", loss=None, noise=None)))
    noises = [each.worst.value for each in verdict.judgements if each.limit.name == "noise"]
    assert not findings(design) and all(each.is_within for each in verdict.judgements)
    assert max(noises) == pytest.approx(290, abs=5)
    assert not rows(Verdict(layout_gui.analyse(design)))["noise"]["met"]


def test_a_local_oscillator_that_is_not_matched_is_a_loss():
    design = layout_gui.edit(preset(COMPLETE), "LO horn", diameter=4.8, slant_length=20)
    loss = rows(Verdict(layout_gui.analyse(design)))["loss"]
    assert (loss["path"], loss["met"]) == ("LO", False)


def test_no_tile_that_physical_optics_checks_is_green_before_it_has():
    live = tiles(Verdict(layout_gui.analyse(preset(COMPLETE))))
    assert {each.status for each in (live.cross_polar, live.efficiency, live.loss, live.verdict)} == {
        "neutral"
    }
    assert live.cross_polar.note.endswith("live")


def test_a_tile_shows_physical_optics_and_says_where_the_live_figure_is_off():
    """Holes of under 3 w that stand close together scatter more than the modes can follow."""
    design = preset("alma-band-1")
    thin = layout_gui.edit(design, "lens", index=3.4)
    verdict = layout_gui.verify(required(thin, loss=0.5, noise=1000))
    loss = next(each for each in verdict.summary if each.limit.name == "loss")
    tile = headline.figures(verdict, 31.3).loss
    assert loss.worst.value > 1.25 * loss.worst.live and not rows(verdict)["loss"]["methods_agree"]
    assert tile.value.startswith(f"{100 * loss.worst.value:.0f} %") and tile.note.startswith("live is off")
    between = layout_gui.verify(required(thin, loss=(loss.worst.value + loss.worst.live) / 2))
    assert not between.met and headline.figures(between, 38).loss.status == "error"


def test_a_path_that_is_too_large_is_judged_by_its_modes_and_has_no_tick():
    design = layout_gui.edit(preset("alma-band-9"), "design", frequencies=[40_000])
    design = required(design, cross_polar=0.01, aperture_efficiency=0.1)
    verdict = layout_gui.verify(design)
    assert {each["method"] for each in rows(verdict).values()} == {"Gaussian modes"}
    assert (
        tiles(verdict).cross_polar.status == "neutral"
        and "no physical optics" in tiles(verdict).cross_polar.note
    )


@pytest.mark.parametrize(
    ("name", "brief"), [("thick-lens", "lens is not thin"), ("zoned-lens", "lens is zoned")]
)
def test_a_lens_that_neither_method_holds_for_is_unreliable(name, brief):
    verdict = layout_gui.verify(fault(name))
    found = tiles(verdict)
    assert findings(fault(name)) == {("unreliable", "warning", "lens")} and not verdict.met
    assert {each.note for each in (found.cross_polar, found.match, found.efficiency, found.loss)} == {
        f"unreliable: {brief}"
    }
    assert (found.verdict.value, found.verdict.status) == ("Unreliable", "warning")


def test_a_hole_whose_face_cuts_more_than_its_middle_is_unreliable():
    data = preset("alma-band-9").to_dict()
    tube = {"name": "tube", "x": -48.5, "z": -60, "thickness": 60, "hole": 16, "min_clearance": 2.5}
    design = layout_gui.from_dict(data | {"plate": [tube], "min_clearance": 2.5})
    assert tiles(Verdict(layout_gui.analyse(design))).loss.note == "unreliable: tube is a deep hole"


def test_a_tiny_envelope_does_not_buy_a_tick():
    design = layout_gui.edit(preset("alma-band-9"), "design", min_clearance=0.5)
    assert (
        tiles(Verdict(layout_gui.analyse(design))).cross_polar.note == "unreliable: an envelope of only 0.5 w"
    )


def test_an_open_hole_in_the_vacuum_wall_is_a_warning():
    assert findings(fault("no-window")) == {("vacuum", "warning", "dewar port")}
    sealed = layout_gui.edit(fault("no-window"), "dewar port", material="HDPE")
    assert all(kind != "vacuum" for kind, *_ in findings(sealed))
    assert findings(changed(COMPLETE, window={"material": None})) == {("vacuum", "warning", "window")}
    data = preset("example-side-dewar").to_dict()
    data["enclosure"][-1]["port"].append({"name": "spare", "face": "top", "diameter": 20})
    assert findings(layout_gui.from_dict(data)) == {("vacuum", "warning", "spare")}


def test_a_warm_box_needs_no_window():
    data = fault("no-window").to_dict()
    assert not findings(layout_gui.from_dict(data | {"enclosure": data["enclosure"][-1:]}))


def test_plates_with_no_window_at_all_leave_the_loss_without_a_tick():
    loss = tiles(layout_gui.verify(preset("alma-band-9"))).loss
    assert (loss.status, loss.note) == ("neutral", "no window is counted")


@pytest.mark.parametrize(
    ("key", "typed", "share"),
    [
        ("cross_polar", "-23 dB", 10**-2.3),
        ("cross_polar", "−23dB", 10**-2.3),
        ("cross_polar", "0,5 %", 0.005),
        ("aperture_efficiency", "-1 dB", 10**-0.1),
        ("loss", "0.3 dB", 1 - 10**-0.03),
        ("loss", "-13 dB", 10**-1.3),
        ("beam_squint", 0.1, 0.1),
    ],
)
def test_a_share_is_typed_as_people_write_it(key, typed, share):
    assert getattr(required(preset("alma-band-9"), **{key: typed}).requirements, key) == pytest.approx(share)


@pytest.mark.parametrize(
    ("key", "typed", "cause"),
    [
        ("cross_polar", "23 dB", "write -23 dB"),
        ("loss", "-0.5 dB", "write 0.5 dB for an insertion loss"),
        ("aperture_efficiency", 80, "write 80 %"),
        ("noise", "5 %", "a temperature is needed"),
        ("ripples", 0.1, "unknown key"),
    ],
)
def test_a_limit_that_may_mean_something_else_is_refused(key, typed, cause):
    with pytest.raises(DesignError, match=cause):
        required(preset("alma-band-9"), **{key: typed})


def test_a_limit_of_nought_is_missed_and_breaks_nothing():
    verdict = Verdict(layout_gui.analyse(required(preset("alma-band-9"), loss=0, cross_polar=0)))
    assert not verdict.met and tiles(verdict).verdict.value == "Not met"


def test_the_command_exits_with_1_for_a_miss_or_an_error(tmp_path, capsys):
    def run(design, *flags):
        layout_gui.save(design, tmp_path / "a.toml")
        return cli.main(["verify", str(tmp_path / "a.toml"), *flags]), capsys.readouterr().out

    sound = layout_gui.edit(preset("alma-band-9"), "design", frequencies=[661])
    status, printed = run(sound, "--json")
    assert status == 0 and json.loads(printed) == layout_gui.verify(sound).to_dict()
    status, printed = run(required(sound, loss="1 %"))
    assert status == 1 and "missed: Loss is 2.8 % at 661 GHz, over the required 1 %" in printed
    status, printed = run(layout_gui.edit(sound, "cartridge", floor=-190), "--json")
    assert status == 1 and not json.loads(printed)["met"]
    assert all(math.isfinite(each["worst"]) for each in json.loads(printed)["requirements"])
