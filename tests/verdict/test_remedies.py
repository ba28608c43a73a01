"""Messages give the figure, the limit, the cause and the remedy, and the solvers keep to the limits."""

import re

import pytest

import layout_gui
from layout_gui.design import edits
from layout_gui.design.mechanics import Box
from layout_gui.files.exports import pack
from layout_gui.reports.explanations import Explainer
from layout_gui.solve.fit import aims, region, search
from layout_gui.verdict.judging import Verdict
from tests.helpers import DATA, changed, findings, preset, report

COMPLETE = "alma-band-9-complete"


def statements(design):
    analysis = layout_gui.analyse(design)
    return Explainer(analysis).statements(Verdict(analysis))


def required(design, **limits):
    return layout_gui.edit(design, "requirements", **limits)


def worst(design, key):
    return max(each[key] for each in report(design)["paths"][0]["results"])


@pytest.mark.parametrize(("part", "key", "size"), [("M3", "diameter", 30.0), ("window", "hole", 12.0)])
def test_the_offered_diameter_is_the_least_that_clears(part, key, size):
    design = changed("alma-band-9", **{part: {key: size}})
    (finding,) = layout_gui.analyse(design).findings
    offered = finding.remedy.changes[part][key]
    assert f"{offered:g} mm" in finding.to_dict()["remedy"]
    assert not findings(edits.update(design, finding.remedy.changes))
    assert findings(changed("alma-band-9", **{part: {key: offered - 0.1}}))


def test_a_made_mirror_is_not_offered_another_size():
    (finding,) = layout_gui.analyse(changed("alma-band-9", M3={"diameter": 30.0, "made": True})).findings
    assert not finding.remedy.button and finding.remedy.words.endswith("but it is made")


def test_leaning_wires_are_named_with_the_turn_that_mends_them():
    design = required(changed(COMPLETE, horn={"polarisation": 0.0}), cross_polar="0.5 %")
    (statement,) = statements(design)
    assert re.fullmatch(
        r"Cross-polar is 1\.12 % \(−19\.5 dB\) at 602 GHz on signal, over the required 0\.5 %\. "
        r"The wires of the grid lean 36° along the beam\. "
        r"Turning the horn to 121° leaves a cross-polar of 0\.18\d %, with 0\.4 % dumped",
        statement.text,
    )
    assert not statements(edits.update(design, statement.remedy.changes))


def test_a_bare_window_is_named_with_the_edit_that_mends_it():
    design = layout_gui.load(DATA / "faults" / "bare-quartz.toml")
    loss, noise = statements(design)
    assert "window reflects 39.9 %, since its faces are bare" in loss.text and "at 290 K" in noise.text
    mended = edits.update(design, loss.remedy.changes)
    assert not statements(mended) and not findings(mended)
    assert f"{loss.text}." in pack.cautions(layout_gui.analyse(design))


def test_a_horn_s_own_cross_polar_is_laid_to_the_horn():
    (statement,) = statements(layout_gui.load(DATA / "faults" / "diagonal-horn.toml"))
    assert statement.part == "horn" and "that of the horn itself" in statement.text


def test_a_figure_that_just_misses_does_not_read_as_its_limit():
    figure = worst(preset("alma-band-9"), "cross_polar_total")
    limit = round(figure - 5e-8, 7) - 1e-7
    (statement,) = statements(required(preset("alma-band-9"), cross_polar=limit))
    assert float(statement.text.split()[2]) / 100 > limit


def test_a_feed_that_only_counts_as_turned_is_checked_as_it_will_be_built():
    design = changed("example-side-dewar", horn={"polarisation": 45.0})
    x, _, z = layout_gui.analyse(design).solids["horn' block"].centre
    design = edits.add(design, Box(name="wall", x=x, y=16, z=z, width=4, height=4, depth=10))
    (statement,) = statements(design)
    assert not findings(design) and "horn' block collides with wall" in statement.text
    assert ("collision", "error", "horn' block", "wall") in findings(
        edits.update(design, statement.remedy.changes)
    )


def test_the_fit_keeps_to_a_requirement():
    settings = search.Settings(aim=aims.SIZE, generations=10)
    free = search.fit(preset("alma-band-9"), settings)[0].design
    limit = worst(free, "cross_polar_total") / 3
    held = search.fit(required(preset("alma-band-9"), cross_polar=limit), settings)
    assert all(worst(each.design, "cross_polar_total") <= limit for each in held)


def test_a_fit_that_cannot_meet_a_requirement_says_which():
    with pytest.raises(
        search.CannotFit, match=r"The loss of the path 'signal' is .* over its limit of 0\.1 %"
    ):
        search.fit(required(preset("alma-band-9"), loss=0.001), search.Settings(generations=2))


def test_a_default_that_the_design_misses_does_not_stop_the_fit():
    design = layout_gui.edit(preset("alma-band-9"), "horn", kind="diagonal_horn")
    assert worst(search.fit(design, search.Settings(generations=2))[0].design, "cross_polar_total") > 0.01


def test_where_a_mirror_can_go_keeps_to_a_requirement():
    def allowed(design):
        pictures = region.explore(layout_gui.analyse(design), "M4", lambda: False, hold=True)
        found = [next(pictures) for _ in range(2)][-1]
        return found.cross_polar[found.allowed]

    free = allowed(preset("alma-band-9"))
    held = allowed(required(preset("alma-band-9"), cross_polar=6e-4))
    # The contours are of first order, and so lie about a third above the share on the secondary.
    assert 0 < len(held) < len(free) and held.max() < 9e-4 < free.max()
