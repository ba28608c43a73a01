"""A horn's pattern as a design's feed."""

import numpy as np
import pytest
from scipy.special import j0

import layout_gui
from layout_gui import DesignError
from layout_gui.cli import main
from tests.helpers import preset
from tests.scans import made_up
from tests.verdict.test_agreement import assert_agree, by_both_methods

K = 2 * np.pi * 661 / 299.792458


def corrugated_far_field(u, v):
    """Of band 9's horn, by the Hankel transform of its aperture's field."""
    horn = preset("alma-band-9").element("horn")
    radii = (np.arange(200) + 0.5) / 200 * horn.diameter / 2
    field = j0(4.8097 * radii / horn.diameter) * np.exp(
        -1j * K * (np.hypot(horn.length, radii) - horn.length)
    )
    sines = np.hypot(u, v)
    return (1 + np.sqrt(1 - sines**2)) * (j0(K * np.outer(sines, radii)) @ (field * radii))


@pytest.fixture
def file(tmp_path):
    (tmp_path / "horn.cut").write_text(made_up.cuts(corrugated_far_field, 60, (0, 45, 90)))
    return tmp_path / "horn.cut"


@pytest.fixture
def design(file):
    return layout_gui.edit(preset("alma-band-9"), "horn", kind="pattern", file=file, frequency=661)


def test_a_pattern_s_live_figures_hold_to_physical_optics(design):
    assert_agree(*by_both_methods(layout_gui.edit(design, "window", hole=11)))


def test_a_horn_s_far_field_stands_for_the_horn(design):
    horn, feed = preset("alma-band-9").element("horn"), design.element("horn")
    assert feed.w == pytest.approx(0.6435 * horn.diameter / 2, rel=0.01)
    assert feed.front_radius == pytest.approx(horn.slant, rel=0.02)
    ours, theirs = (layout_gui.analyse(each).to_dict() for each in (design, preset("alma-band-9")))
    assert not ours["findings"]
    for key in ("coupling", "illumination_efficiency", "spillover_efficiency"):
        got, wanted = (each["paths"][0]["results"][1]["secondary"][key] for each in (ours, theirs))
        assert got == pytest.approx(wanted, abs=0.004), key
    found = layout_gui.physical_optics(design, holes=False).to_dict()
    assert found["aperture_efficiency"] == pytest.approx(0.8602, abs=0.003)


@pytest.mark.parametrize(("e_plane", "wide"), [("x", 0), ("y", 1)])
def test_its_whole_field_is_launched_from_its_aperture(tmp_path, e_plane, wide):
    def oval(x, y):
        """40 mm on from its waists."""
        qx, qy = (40 + 0.5j * made_up.K * waist**2 for waist in (12, 8))
        return np.exp(-0.5j * made_up.K * ((x - 5) ** 2 / qx + y**2 / qy))

    (tmp_path / "a.txt").write_text(made_up.columns(made_up.rows(50.0, 51, oval)))
    keys = {"file": tmp_path / "a.txt", "unit": "mm", "frequency": 100, "ahead": 40, "e_plane": e_plane}
    feed = layout_gui.edit(preset("alma-band-3"), "horn", kind="pattern", **keys).element("horn")
    assert feed.w == pytest.approx(np.sqrt(12 * 8), rel=0.01) and abs(feed.aperture_curvature) < 1e-4
    co, _ = feed.aperture_field().amplitudes(np.array((10.0, 0, 0)), np.array((0, 10.0, 0)))
    levels = np.abs(co[:2] / co[2])
    assert (levels[wide], levels[1 - wide]) == pytest.approx(
        np.exp(-((10 / np.array((12, 8))) ** 2)), rel=0.02
    )


def test_it_is_saved_with_a_link_and_no_solver_changes_it(design, file):
    layout_gui.save(design, file.with_name("a.toml"))
    assert 'file = "horn.cut"' in file.with_name("a.toml").read_text()
    assert layout_gui.load(file.with_name("a.toml")) == design
    matched = layout_gui.match(layout_gui.edit(design, "M4", distance=90))
    assert matched.element("horn").w == design.element("horn").w
    assert layout_gui.trace(matched, [661]).coupling[0] > 0.9999
    with pytest.raises(DesignError, match="always made"):
        layout_gui.edit(design, "horn", made=False)
    assert layout_gui.edit(design, "horn", conjugate=True).element("horn").front_radius < 0
    assert not layout_gui.edit(design, "horn", kind="corrugated_horn").element("horn").made


def test_a_changed_or_missing_file_is_an_error_and_moves_nothing(design, file, capsys):
    coupling = layout_gui.trace(design, [661]).coupling
    layout_gui.save(design, saved := str(file.with_name("a.toml")))
    for change, words in (
        (lambda: file.write_text(made_up.cuts()), "another Gaussian"),
        (file.unlink, "horn.cut"),
    ):
        change()
        assert main(["check", saved]) == 1 and words in capsys.readouterr().out
        assert layout_gui.trace(layout_gui.load(saved), [661]).coupling == coupling
        with pytest.raises(DesignError, match=words):
            layout_gui.physical_optics(design)


@pytest.mark.parametrize("name", ["a.svg", "a.dxf", "a.tor", "a.csv"])
def test_it_is_exported(design, tmp_path, name):
    layout_gui.export(design, tmp_path / name, warm=True, table="prescription")
    assert "horn" in (tmp_path / name).read_text(encoding="utf-8")


def test_a_poor_pattern_is_a_warning_and_noise_is_refused(tmp_path):
    def taken(preset_name, table):
        (tmp_path / "a.txt").write_text(made_up.columns(table))
        keys = {"kind": "pattern", "file": tmp_path / "a.txt", "unit": "mm", "frequency": 100}
        findings = layout_gui.analyse(layout_gui.edit(preset(preset_name), "horn", **keys)).findings
        return " ".join(each.message for each in findings if each.kind == "pattern")

    assert not taken("alma-band-3", made_up.rows())
    assert "too small" in taken("alma-band-3", made_up.rows(15.0))
    assert "100 GHz, far from" in taken("alma-band-9", made_up.rows())
    with pytest.raises(DesignError, match="is a Gaussian beam, which no feed's is"):
        taken(
            "alma-band-3",
            made_up.rows(field=lambda x, y: 0.1 * np.exp(9j * np.random.default_rng(0).normal(size=len(x)))),
        )
