"""Surfaces, rims and beams are rebuilt from the written file, and held against the design and its report."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import layout_gui
from layout_gui.cli import main
from layout_gui.design import edits
from layout_gui.files import exports
from layout_gui.files.exports.options import ExportOptions
from tests.files.tor_reading import Tor, path_error
from tests.helpers import DATA, ODD_NAME, PRESETS, changed, oddly_named, preset, unit

LIGHT = 299.792458  # mm GHz
COMPLETE = "alma-band-9-complete"


def mirror_between_splitter_and_feed():
    """The local oscillator meets M4 from its sky side."""
    design = preset(COMPLETE)
    m3, grid, m4, splitter, horn = design.elements
    return replace(design, elements=(m3, grid, splitter, replace(m4, sky_focus=90.0), horn))


DESIGNS = {name: preset(name) for name in PRESETS} | {
    "every kind": layout_gui.load(DATA / "format-1.toml"),
    "rolled": changed("alma-band-9", M3={"roll": 37.0}, M4={"roll": -112.0}),
    "paraboloid": changed("alma-band-9", M3={"sky_focus": 39.41, "roll": 20.0}),
    "hyperboloid": changed("alma-band-9", M3={"sky_focus": -300.0}, M4={"sky_focus": 20.0}),
    "convex": changed("alma-band-9", M3={"focal_length": -80.0, "sky_focus": -120.0}),
    "convex hyperboloid": changed("alma-band-9", M3={"focal_length": -80.0, "roll": 70.0}),
    "clipped": changed("alma-band-9", M3={"diameter": 120.0, "roll": 30.0}, M4={"diameter": 90.0}),
    "turned": changed(COMPLETE, horn={"polarisation": 25.0}),
    "backward": mirror_between_splitter_and_feed(),
}
PATHS = [(name, path) for name, design in DESIGNS.items() for path in design.chains()]
every_path = pytest.mark.parametrize(("name", "path"), PATHS)


class Exported:
    """One path's file, and what the design and its report say of that path."""

    def __init__(self, design, path, file):
        self.design, self.file, analysis = design, file, layout_gui.analyse(design)
        self.notes = exports.export(analysis, file, ExportOptions(path=path))
        self.tor = Tor(file)
        self.paths = {each["name"]: each for each in analysis.to_dict()["paths"]}
        self.reported = self.paths[path]
        self.elements = {each.name: each for each in design.all_elements()}
        self.at = {name: np.array(at) for name, at in self.reported["positions"].items()}
        tilt = math.radians(design.entry.tilt)
        self.skyward = np.array((-math.sin(tilt), 0, math.cos(tilt)))

    def note_on(self, name):
        (note,) = (each for each in self.notes if f'"{name}"' in each)
        return note

    def reflectors(self):
        """Each with the element at whose place it stands."""
        for reflector in self.tor.reflectors:
            (name,) = (name for name, at in self.at.items() if np.allclose(at, reflector.origin, atol=1e-9))
            yield self.elements[name], reflector

    def rays(self, name, path):
        """From an element toward the sky and toward the feed, on a reported path."""
        places = [np.array(at) for at in path["positions"].values()]
        index = list(path["positions"]).index(name)
        to_sky = unit(places[index - 1] - places[index]) if index else self.skyward
        return to_sky, unit(places[index + 1] - places[index])

    def reflects(self, name):
        return not np.allclose(sum(self.rays(name, self.reported)), 0)

    def foci(self, mirror):
        """As the path that the mirror belongs to defines them."""
        chains = self.design.chains()
        owner = self.paths[next(path for path in chains if mirror in chains[path])]
        middle = owner["results"][len(owner["results"]) // 2]
        to_sky = mirror.sky_focus or middle["elements"][mirror.name]["r_sky"] or math.inf
        curvature = 1 / mirror.focal_length - 1 / to_sky
        distances = (to_sky, 1 / curvature if curvature else math.inf)
        return list(zip(distances, self.rays(mirror.name, owner), strict=True))


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    return cache(
        lambda name, path="signal": Exported(DESIGNS[name], path, tmp_path_factory.mktemp("tor") / "a.tor")
    )


@every_path
def test_each_surface_is_the_design_s_conic_or_plane(exported, name, path):
    found = exported(name, path)
    inner = list(found.at)[:-1]
    folds = [each for each in inner if hasattr(found.elements[each], "bend")]
    expected = [each for each in folds if found.reflects(each) or found.elements[each].kind == "grid"]
    assert [element.name for element, _ in found.reflectors()] == expected[::-1]
    for element, reflector in found.reflectors():
        points = np.concatenate([reflector.points(share) for share in (0.4, 1.0)])
        if element.kind == "ellipsoid":
            assert np.abs(path_error(points, found.foci(element))).max() < 1e-4
        else:
            fork = next(each for each in found.paths.values() if folds_at(found, element.name, each))
            assert points @ unit(sum(found.rays(element.name, fork))) == pytest.approx(0, abs=1e-8)


def folds_at(found, name, path):
    return name in path["positions"] and not np.allclose(sum(found.rays(name, path)), 0)


@every_path
def test_each_rim_is_the_aperture_s_ellipse_in_the_tangent_plane(exported, name, path):
    found = exported(name, path)
    for element, reflector in found.reflectors():
        fork = next(each for each in found.paths.values() if folds_at(found, element.name, each))
        to_sky, to_feed = found.rays(element.name, fork)
        normal, points = unit(to_sky + to_feed), reflector.points()
        tangent = points - np.outer(points @ normal, normal)
        radii = np.linalg.norm(np.cross(tangent, to_feed), axis=1)  # as the beam sees them
        short = radii < element.diameter / 2 - 1e-5
        assert radii[~short] == pytest.approx(element.diameter / 2, abs=1e-5)
        assert short.any() == (reflector.rim["class"] == "tabulated_rim_xy")
        if short.any():
            # A rim is clipped only where the surface stands nearly square to the tangent plane.
            normals = unit(sum(np.sign(r) * unit(points[short] - r * ray) for r, ray in found.foci(element)))
            assert np.abs(normals @ normal).max() < 0.1
            assert reflector.rim["file_name"] in found.note_on(element.name)


@every_path
def test_the_beam_through_the_file_is_the_reported_one(exported, name, path):
    """Up to the first lens or filter, which the file does not have."""
    found = exported(name, path)
    source, results = found.tor.beam, found.reported["results"]
    frequencies = found.tor.objects[source["frequency"]]["frequency_list"]
    assert frequencies == pytest.approx([each["frequency"] for each in results])
    wavelengths = LIGHT / np.array(frequencies)
    q = 1 / (1 / source["phase_front_radius"] - 1j * wavelengths / (np.pi * source["beam_radius"] ** 2))
    point, _ = found.tor.frame(source["coor_sys"])
    powers = {element.name: reflector.power for element, reflector in found.reflectors()}
    route = layout_gui.analyse(found.design).path(path).route
    for part, at in reversed(found.at.items()):
        q, point = q + np.linalg.norm(at - point), at
        w = np.sqrt(-wavelengths / (np.pi * (1 / q).imag))
        assert w == pytest.approx([each["elements"][part]["w"] for each in results], rel=1e-5)
        if found.elements[part].kind == "lens" or route.transits[route.index(part)]:
            break
        q = 1 / (1 / q - powers.get(part, 0))


@every_path
def test_the_grids_steer_the_feed_s_polarisation_to_the_end_of_the_path(exported, name, path):
    found = exported(name, path)
    point, (field, _, ray) = found.tor.frame(found.tor.beam["coor_sys"])
    turns = 0
    for _, reflector in found.reflectors():
        assert unit(reflector.origin - point) == pytest.approx(ray, abs=1e-9)
        point, normal = reflector.origin, reflector.normal
        if reflector.grid:
            assert reflector.grid["class"] == "wire_grid"
            assert reflector.wires @ normal == pytest.approx(0, abs=1e-9)
            shortest = LIGHT / max(found.design.frequencies)
            assert 0 < reflector.grid["diameter"] < reflector.grid["spacing"] < shortest / 10
            reflected = (unit(np.cross(reflector.wires, ray)) @ np.cross(field, ray)) ** 2
            assert reflected == pytest.approx(round(reflected), abs=1e-9)
            if reflected < 0.5:
                continue
        if not turns and path == "signal" and found.design.elements[-1].polarisation is None:
            assert (field @ ray, field @ normal) == pytest.approx((0, 0), abs=1e-9)
        ray, field, turns = (
            ray - 2 * (ray @ normal) * normal,
            2 * (field @ normal) * normal - field,
            turns + 1,
        )
    if "secondary_coor" in found.tor.objects:
        design = found.design
        secondary = (design.entry.x, design.entry.y, design.entry.z) + found.skyward * design.to_secondary
        end = secondary - found.skyward * design.telescope.focus_distance
        assert found.tor.frame("secondary_coor")[0] == pytest.approx(secondary, abs=1e-6)
        assert found.tor.frame("telescope_focus_coor")[0] == pytest.approx(end, abs=1e-6)
        assert ray == pytest.approx(found.skyward, abs=1e-9)
    else:
        end = next(iter(found.at.values()))
    assert np.cross(end - point, ray) == pytest.approx([0, 0, 0], abs=1e-6)


@pytest.mark.parametrize("polarisation", [None, 10.0])
def test_two_paths_files_agree_on_a_grid_s_wires(tmp_path, polarisation):
    design = changed(COMPLETE, **{"horn": {"polarisation": 25.0}, "horn'": {"polarisation": polarisation}})
    first, second = (
        next(each.wires for each in Exported(design, path, tmp_path / "a.tor").tor.reflectors if each.grid)
        for path in ("signal", "second polarisation")
    )
    assert abs(first @ second) == pytest.approx(1)


def test_a_feed_is_turned_right_handedly_about_its_beam(exported):
    plain, turned = (exported(name).tor for name in (COMPLETE, "turned"))
    (_, (x, y, _)), (_, (field, _, _)) = (tor.frame(tor.beam["coor_sys"]) for tor in (plain, turned))
    assert math.degrees(math.atan2(field @ y, field @ x)) == pytest.approx(25 - 121)
    assert "25 degrees from square" in exported("turned").note_on("horn")


def test_the_notes_name_what_the_file_lacks(exported):
    signal, oscillator = exported("every kind"), exported(COMPLETE, "LO")
    assert all("only its frame" in signal.note_on(name) for name in ("lens", "stop", "splitter"))
    assert "95.0%" in signal.note_on("splitter")
    assert "A Gaussian beam stands for" in signal.note_on("horn")
    assert "turned to pass" in signal.note_on("grid")
    assert "turned to reflect" in exported("every kind", "H").note_on("grid")
    assert 'Holes that the beam passes are left out: "window".' in signal.notes
    assert 'Windows and filters are left out: 2 mm of PTFE in "window".' in signal.notes
    assert "solid mirror" in oscillator.note_on("splitter") and "7.0%" in oscillator.note_on("splitter")
    assert "far horn" in oscillator.note_on("horn")
    assert "left out" in oscillator.note_on("4 K plate")


def test_a_plate_in_the_way_is_not_called_a_hole(tmp_path):
    found = Exported(changed("alma-band-9", window={"x": 40.0}), "signal", tmp_path / "a.tor")
    assert "block the beam" in found.note_on("window")


def test_the_notes_name_the_unconfirmed_signs(exported):
    concave, convex = (" ".join(exported(name).notes) for name in ("alma-band-9", "convex"))
    assert all(word in concave for word in ("not been run in GRASP", "phase_front_radius", "theta_i"))
    assert "behind the mirror" in convex and "behind the mirror" not in concave
    assert "stands for an infinite distance" in exported("paraboloid").notes[-1]


def test_the_notes_are_printed_by_the_command_and_kept_in_the_file(exported, tmp_path, capsys):
    assert main(["export", COMPLETE, "--path", "LO", "-o", str(tmp_path / "a.tor")]) == 0
    printed, lines = capsys.readouterr().err, (tmp_path / "a.tor").read_text().splitlines()
    comments = " ".join(line.removeprefix("//").strip() for line in lines if line.startswith("//"))
    notes = exported(COMPLETE, "LO").notes
    assert notes and all(note in printed and note in comments for note in notes)


def test_names_are_legal_and_distinct(tmp_path):
    design = edits.set_key(oddly_named(), "M3", "name", "m2 e")
    assert Exported(design, "signal", tmp_path / "a.tor").tor.named("reflector") == ["M2_e", "m2_e_2"]


@pytest.mark.parametrize("name", [ODD_NAME, "рупор \\", "x ) y  plane ( ) //", "grid wires"])
def test_a_name_stays_text(exported, tmp_path, name):
    design = replace(edits.set_key(preset(COMPLETE), "horn", "name", name), name=name)
    found = Exported(design, "signal", tmp_path / "a.tor")
    classes = [[each["class"] for each in file.tor.objects.values()] for file in (found, exported(COMPLETE))]
    assert classes[0] == classes[1]
    assert "Gaussian" in found.note_on(name)


def test_an_export_leaves_the_rim_files_of_another_alone(tmp_path):
    first = Exported(DESIGNS["clipped"], "signal", tmp_path / "a.tor")
    before = [reflector.outline().tolist() for reflector in first.tor.reflectors]
    Exported(edits.set_key(DESIGNS["clipped"], "M3", "bend", 60.0), "signal", tmp_path / "b.tor")
    assert [reflector.outline().tolist() for reflector in first.tor.reflectors] == before
