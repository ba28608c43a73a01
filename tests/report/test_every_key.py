"""Every key of the reports and every kind of loss names a test that holds it to something independent.

For a new key or kind, write such a test, and add its row here. `tests/design/test_units.py` does the same
for the units.
"""

import ast
from functools import cache

import pytest

from layout_gui.analysis.figures.budget import LOSS_KINDS
from tests.diffraction.benches import bench, figures, part
from tests.helpers import ROOT, preset, report
from tests.report.test_beam_keys import beside_posts
from tests.report.test_physical_keys import CLIPPED
from tests.report.test_tolerance_keys import printed

BEAM, BUDGET = "report/test_beam_keys.py", "report/test_budget_keys.py"
TOLERANCE, PHYSICAL = "report/test_tolerance_keys.py", "report/test_physical_keys.py"
PUBLISHED, DIELECTRICS = "analysis/test_published.py", "analysis/figures/test_dielectrics.py"
WIRES, SOLVING = "beams/test_feed_polarisation.py", "diffraction/test_solving.py"
AGREEMENT, REMEDIES = "verdict/test_agreement.py", "verdict/test_remedies.py"

# The objects whose keys are the names of parts or of kinds of loss. A star stands for those keys.
BY_NAME = {"positions", "wire_angles", "elements", "holes", "by_kind", "by_element", "power_on"}
RESULT = "paths.results"

# Each row has an object, some of its keys, and the file and the name of the test that checks them.
REPORT_KEYS = [
    ("", "name design_frequency", BEAM, "test_the_report_names_what_was_asked_for"),
    ("", "unmeasured_pairs", BEAM, "test_pairs_that_are_not_measured_are_counted"),
    ("wire_angles", "*", WIRES, "test_wires_that_look_diagonal_lie_further_from_the_axis_in_a_tilted_grid"),
    ("findings", "kind severity parts margin message", BEAM, "test_a_finding_says_what_is_lacking"),
    ("findings", "model_part", BEAM, "test_a_finding_and_a_gap_name_their_part_of_an_assembly"),
    (
        "gaps",
        "parts gap",
        "analysis/test_gaps.py",
        "test_the_report_lists_every_near_pair_with_the_tightest_first",
    ),
    ("gaps", "model_part", BEAM, "test_a_finding_and_a_gap_name_their_part_of_an_assembly"),
    ("paths", "name results.frequency", BEAM, "test_the_report_names_what_was_asked_for"),
    ("paths.positions", "*", BEAM, "test_the_positions_follow_from_distances_and_bends"),
    ("findings", "remedy", REMEDIES, "test_the_offered_diameter_is_the_least_that_clears"),
    (RESULT, "cross_polar_total", AGREEMENT, "test_the_live_figures_hold_to_physical_optics"),
    (RESULT, "coupling", BEAM, "test_the_beam_at_the_secondary"),
    (RESULT, "cross_polar", "beams/test_ray_trace.py", "test_rolled_folds_agree_with_the_ray_trace"),
    (
        RESULT,
        "cross_polar_worst distortion budget.beam_squint",
        BEAM,
        "test_two_mirrors_scatter_with_the_phase_of_each_mode",
    ),
    (
        f"{RESULT}.elements.*",
        "w r_feed r_sky waist waist_distance phase_slip clearance",
        BEAM,
        "test_the_beam_at_a_mirror",
    ),
    (f"{RESULT}.elements.*", "w_telescope power_inside", PUBLISHED, "test_published_figure"),
    (f"{RESULT}.holes.*", "w clearance power_inside", BEAM, "test_the_beam_in_a_hole"),
    (
        f"{RESULT}.secondary",
        "w edge_taper coupling defocus w_refocused edge_taper_refocused coupling_refocused",
        BEAM,
        "test_the_beam_at_the_secondary",
    ),
    (
        f"{RESULT}.secondary",
        "edge_taper_multimode illumination_efficiency spillover_efficiency",
        BEAM,
        "test_a_gaussian_beam_s_efficiencies",
    ),
    (
        f"{RESULT}.budget",
        "loss noise by_kind.*.loss by_kind.*.noise by_element.*.loss by_element.*.noise",
        BUDGET,
        "test_the_sums_are_those_of_the_terms",
    ),
    (f"{RESULT}.budget", "over_goal", BUDGET, "test_the_goals_are_1_per_cent_for_a_kind_and_5_in_all"),
    (
        f"{RESULT}.budget.terms",
        "part kind loss temperature noise",
        BUDGET,
        "test_each_term_has_its_loss_its_temperature_and_its_noise",
    ),
    (
        f"{RESULT}.budget.infrared",
        "stage part area power",
        BUDGET,
        "test_each_infrared_load_has_its_stage_and_the_area_of_its_opening",
    ),
]
TOLERANCE_KEYS = [
    ("", "path frequency budget cartridge_budget", TOLERANCE, "test_the_budget_is_the_user_s_or_else_alma_s"),
    (
        "",
        "worst_case root_sum_square coupling_loss",
        TOLERANCE,
        "test_the_sums_are_those_of_the_traced_errors",
    ),
    (
        "monte_carlo",
        "rms percentile_95 share_over_budget seed samples counts edges",
        TOLERANCE,
        "test_the_monte_carlo_agrees_with_a_separate_one",
    ),
    ("rows", "part motion description unit tolerance", TOLERANCE, "test_each_row_says_what_it_is"),
    ("rows", "pointing offset", TOLERANCE, "test_pointing_and_offset_are_those_of_the_traced_ray"),
    ("rows", "limit limit_adjusted", TOLERANCE, "test_a_limit_costs_1_per_cent_of_the_overlap"),
]
PHYSICAL_KEYS = [
    ("", "path frequency holes", PHYSICAL, "test_the_figures_say_what_was_asked_for"),
    ("", "convergence", PHYSICAL, "test_the_convergence_is_what_the_last_sampling_changed"),
    ("", "ideal_efficiency", PHYSICAL, "test_a_gaussian_feed_can_do_no_better_than_its_closed_form"),
    ("", "ignored_blockage", PHYSICAL, "test_a_body_in_the_beam_is_named_and_not_counted"),
    ("likely_cause", "part message", SOLVING, "test_a_design_that_falls_short_names_the_likely_part"),
    ("", "coupling", "diffraction/test_laws.py", "test_a_weak_lens_couples_as_the_gaussian_beam_does"),
    (
        "",
        "power_on.* spillover_efficiency aperture_efficiency aperture_efficiency_refocused",
        PHYSICAL,
        "test_the_powers_and_efficiencies_are_those_of_the_fresnel_integral",
    ),
    (
        "",
        "phase_centre illumination_centre edge_taper.+x edge_taper.-x edge_taper.+y edge_taper.-y",
        PHYSICAL,
        "test_the_centres_and_the_tapers_are_those_of_the_fresnel_integral",
    ),
    (
        "",
        "cross_polar cross_polar_peak beam_squint antenna.cross_polar_peak antenna.squint",
        PHYSICAL,
        "test_one_mirror_s_cross_polar_lobes_and_squint",
    ),
    (
        "antenna",
        "beam_width beam_width_relative sidelobe",
        PHYSICAL,
        "test_the_beam_on_the_sky_is_the_transform_of_the_secondary_s_field",
    ),
    (
        "antenna",
        "total_efficiency peak_gain spillover_noise",
        PHYSICAL,
        "test_the_antenna_s_efficiency_gain_and_noise",
    ),
    (
        "antenna.factors",
        "ohmic diffraction surface blockage",
        PHYSICAL,
        "test_the_antenna_s_efficiency_gain_and_noise",
    ),
    (
        "antenna.spillover_noise_from",
        "parts sky ground",
        PHYSICAL,
        "test_the_antenna_s_efficiency_gain_and_noise",
    ),
]
LOSSES = [
    (
        "",
        "ohmic",
        "analysis/figures/test_budget.py",
        "test_a_warm_mirror_has_twice_the_ohmic_loss_and_adds_its_noise",
    ),
    ("", "ohmic roughness", BUDGET, "test_a_grid_loses_more_than_a_mirror_and_only_where_it_reflects"),
    ("", "roughness", BUDGET, "test_a_mirror_scatters_by_ruze_s_formula"),
    ("", "roughness", BUDGET, "test_both_faces_of_a_lens_scatter"),
    ("", "absorption", DIELECTRICS, "test_one_s_own_figures_stand_alone_or_replace_a_material_s"),
    (
        "",
        "reflection",
        DIELECTRICS,
        "test_a_bare_slab_reflects_as_its_summed_echoes_and_a_matched_one_not_at_all",
    ),
    ("", "reflection", BUDGET, "test_a_bare_lens_reflects_as_its_echoes_add_in_power"),
    ("", "offset", DIELECTRICS, "test_a_window_is_solid_and_its_tilt_is_said"),
    ("", "truncation", BUDGET, "test_one_tight_aperture_costs_the_overlap_of_the_cut_beam_with_the_whole"),
    ("", "cross_polar distortion", BEAM, "test_two_mirrors_scatter_with_the_phase_of_each_mode"),
    (
        "",
        "aberration",
        "analysis/figures/test_validity.py",
        "test_the_aberration_is_the_power_that_a_traced_path_error_scatters",
    ),
    ("", "polarisation", WIRES, "test_a_crossed_feed_shows_in_the_budget_the_notes_and_the_findings"),
    ("", "splitter", BUDGET, "test_a_splitter_takes_from_each_path_what_it_gives_to_the_other"),
]


def walked(data, above=()):
    """Yields the keys down to each figure or empty object. A list is passed through."""
    if data and isinstance(data, dict):
        is_by_name = bool(above) and above[-1] in BY_NAME
        for name, item in data.items():
            yield from walked(item, (*above, "*" if is_by_name else name))
    elif data and isinstance(data, list):
        for item in data:
            yield from walked(item, above)
    else:
        yield above


def keys_in(data):
    """Each joined by dots. An object that is empty in one place counts by the keys that it has in another."""
    found = set(walked(data))
    objects = {keys[:depth] for keys in found for depth in range(len(keys))}
    return {".".join(keys) for keys in found - objects}


def listed(table):
    return {f"{owner}.{key}".removeprefix(".") for owner, keys, *_ in table for key in keys.split()}


@cache
def names_in(file):
    """Of the functions in a file of tests."""
    module = ast.parse((ROOT / "tests" / file).read_text(encoding="utf-8"))
    return {each.name for each in module.body if isinstance(each, ast.FunctionDef)}


def test_every_key_of_the_report_has_its_test(tmp_path):
    """Between them, these have every optional key: a grid, an LO, windows, a finding and an assembly."""
    complete = preset("alma-band-9-complete")
    assert keys_in([report(complete), report(beside_posts(tmp_path))]) == listed(REPORT_KEYS)


def test_every_key_of_the_tolerances_has_its_test():
    assert keys_in(printed("alma-band-9")) == listed(TOLERANCE_KEYS)


def test_every_key_of_physical_optics_has_its_test():
    horn_to_horn = bench(part("far", "gaussian", 0, waist=4), part("feed", "gaussian", 2, waist=4))
    assert keys_in([figures(CLIPPED), figures(horn_to_horn)]) == listed(PHYSICAL_KEYS)


def test_every_kind_of_loss_has_its_test():
    paths = report(preset("alma-band-9-complete"))["paths"]
    reported = {kind for path in paths for kind in path["results"][0]["budget"]["by_kind"]}
    assert {*LOSS_KINDS, *reported} == listed(LOSSES)


@pytest.mark.parametrize(
    "table",
    [REPORT_KEYS, TOLERANCE_KEYS, PHYSICAL_KEYS, LOSSES],
    ids=["report", "tolerances", "physical optics", "losses"],
)
def test_the_named_tests_exist(table):
    assert [(file, test) for *_, file, test in table if test not in names_in(file)] == []
