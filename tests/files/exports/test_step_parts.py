"""Mirrors, lenses and horns in STEP, against their keys and closed forms."""

import numpy as np
import pytest

import layout_gui
from layout_gui.workshop import workpieces
from layout_gui.workshop.warm_layout import warmed
from tests.files.step_reading import WARMING, bench, bounds, centre, export, members, part, surface_points
from tests.helpers import positions, unit

MICRON = 1e-3
DATUM = np.array((10.0, -20.0, -150.0))
HORN = {"name": "horn", "kind": "corrugated_horn", "distance": 60, "diameter": 6, "axial_length": 20}
COLD = {"temperature": 4}
MIRRORS = {
    "ellipsoid": {"kind": "ellipsoid", "focal_length": 40, "sky_focus": 150, "bend": 50},
    "paraboloid": {"kind": "paraboloid", "focal_length": 60, "bend": 70},
    "hyperboloid": {"kind": "ellipsoid", "focal_length": 40, "sky_focus": -300, "bend": -45},
    "convex": {"kind": "ellipsoid", "focal_length": -60, "sky_focus": 100, "bend": 40},
    "rolled": {"kind": "ellipsoid", "focal_length": 50, "sky_focus": 80, "bend": -60, "roll": 35},
}


def off_conic(points, hit, rays, distances):
    """How far points lie from the surface through `hit` that has a focus at each distance along each ray."""
    excess, gradient = 0, 0
    for ray, distance in zip(rays, distances, strict=True):
        if np.isinf(distance):
            excess, gradient = excess - (points - hit) @ ray, gradient - ray
        else:
            spokes = points - hit - distance * ray
            excess = excess + np.sign(distance) * np.linalg.norm(spokes, axis=1) - distance
            gradient = gradient + np.sign(distance) * unit(spokes)
    return np.abs(excess / np.linalg.norm(gradient, axis=-1)).max()


def face_at(solid, point):
    return min(solid.faces(), key=lambda face: face.distance_to(tuple(point)))


def samples(face):
    inner = [face.position_at(u, v) for u in np.linspace(0.2, 0.8, 5) for v in np.linspace(0.2, 0.8, 5)]
    rim = [edge.position_at(t) for edge in face.edges() for t in np.linspace(0, 1, 23)]
    return np.array([tuple(point) for point in (*inner, *rim)])


def off_shape(points, shape):
    return max(shape.distance_to(tuple(point)) for point in points)


def assert_placed(alone, assembled, design, name, warm=False):
    analysis = layout_gui.analyse(design)
    frame = workpieces.named(warmed(analysis) if warm else analysis, name).frame
    own, there = (
        np.array([tuple(each) for each in (solid.center(), *solid.vertices())])
        for solid in (alone, assembled)
    )
    assert pytest.approx(there, abs=MICRON) == frame.world(own.T).T
    assert alone.volume == pytest.approx(assembled.volume, rel=1e-6)


@pytest.mark.parametrize("blank", ["shell", "block"])
@pytest.mark.parametrize("kind", MIRRORS)
def test_a_face_its_points_and_its_foci_agree_to_a_micron_cold_and_warm(tmp_path, kind, blank):
    keys = MIRRORS[kind] | COLD | {"name": "M", "distance": 100, "diameter": 30, "thickness": 4}
    if blank == "block":
        keys |= {"blank": "rectangle" if kind in ("paraboloid", "rolled") else "ellipse", "margin": 1}
    design = bench(
        keys, HORN | COLD, **dict(zip(("datum_x", "datum_y", "datum_z"), DATUM.tolist(), strict=True))
    )
    sky, half = keys.get("sky_focus", np.inf), np.radians(abs(keys["bend"]) / 2)
    focal_distances = np.array((sky, 1 / (1 / keys["focal_length"] - 1 / sky)))
    own_rays = np.array([(side * np.sin(half), 0, np.cos(half)) for side in (-1, 1)])
    place = np.array((0, 0, -100))
    rays = np.array(((0, 0, 1), unit(positions(design)["horn"] - place)))
    errors, sizes = {}, []
    for warm, factor in ((False, 1), (True, WARMING)):
        distances = factor * focal_distances
        solid = part(design, tmp_path / "part.step", "M", warm=warm)
        points = surface_points(design, tmp_path / "a.csv", "M", warm=warm, pitch=1)
        # A convex block is thinnest at its edge, and all others are where the ray hits.
        (hit,) = points[~points[:, :2].any(axis=1)]
        face = face_at(solid, hit)
        thinnest = samples(face)[:, 2].min() if (kind, blank) == ("convex", "block") else hit[2]
        assert thinnest == pytest.approx(4 * factor, abs=MICRON if thinnest == hit[2] else 0.01)
        assert blank == "shell" or bounds(solid)[0, 2] == pytest.approx(0, abs=MICRON)
        errors[warm, "face"] = off_conic(samples(face), hit, own_rays, distances)
        errors[warm, "points"] = off_conic(points, hit, own_rays, distances)
        errors[warm, "points on the face"] = off_shape(points[:: len(points) // 12], face)

        assembly, there = members(design, tmp_path / "all.step", warm=warm), DATUM + factor * (place - DATUM)
        errors[warm, "in place"] = off_conic(samples(face_at(assembly["M"], there)), there, rays, distances)
        for side, ray, distance in zip(("sky", "feed"), rays, distances, strict=True):
            if np.isfinite(distance):
                errors[warm, side] = np.linalg.norm(
                    centre(assembly[f"M {side} focus"]) - there - distance * ray
                )
        assert_placed(solid, assembly["M"], design, "M", warm)
        sizes.append((*np.ptp(bounds(solid), axis=0), np.cbrt(solid.volume)))
    assert max(errors.values()) < MICRON, errors
    assert sizes[1] == pytest.approx(WARMING * np.array(sizes[0]), rel=2e-6)


def lens_bench(**keys):
    lens = {"name": "lens", "kind": "lens", "distance": 30, "diameter": 40, "thickness": 9}
    return bench(lens | {"index": 1.5, "loss_tangent": 0.0} | keys, HORN)


@pytest.mark.parametrize("focal_length", [80, -80])
def test_a_lens_has_two_parabolic_faces(tmp_path, focal_length):
    design, bulge = lens_bench(focal_length=focal_length), 20**2 / (2 * focal_length * 0.5)
    solid, middle = part(design, tmp_path / "a.step", "lens"), 9 + min(bulge, 0)
    assert solid.volume == pytest.approx(np.pi * 20**2 * (middle - bulge / 2), rel=1e-6)
    assert len(solid.faces()) == 3
    for side in (1, -1):
        x, y, z = samples(face_at(solid, (0, 0, side * middle / 2))).T
        assert side * z == pytest.approx((middle - bulge * (x * x + y * y) / 20**2) / 2, abs=1e-6)
    points = surface_points(design, tmp_path / "a.csv", "lens", pitch=9)
    assert off_shape(points, solid.shell()) < MICRON
    assert_placed(solid, members(design, tmp_path / "a.step")["lens"], design, "lens")


def test_a_zoned_lens_is_a_disc_and_says_so(tmp_path):
    design = lens_bench(focal_length=80, zoned=True)
    assert "lens is a plain disc" in export(design, tmp_path / "a.step", part="lens")[0]
    assert part(design, tmp_path / "a.step", "lens").volume == pytest.approx(np.pi * 20**2 * 9)


@pytest.mark.parametrize("wall", [0.8, 0])
@pytest.mark.parametrize(
    ("keys", "a", "b", "area"),
    [
        ({"kind": "corrugated_horn", "diameter": 6}, 3, 3, np.pi),
        ({"kind": "diagonal_horn", "side": 6}, 3, 3, 4),
        ({"kind": "rectangular_horn", "width": 6, "height": 4}, 3, 2, 4),
    ],
)
def test_a_horn_is_hollow(tmp_path, keys, a, b, area, wall):
    design = bench({"name": "horn", "distance": 60, "axial_length": 20, "wall": wall} | COLD | keys)
    file, metal = tmp_path / "a.step", wall or 0.06
    outside = area * 20 * (a * b / 3 + metal * (a + b) / 2 + metal**2)
    flare = area * 20 * a * b / 3 * (1 - 0.02**3)
    solid = part(design, file, "horn")
    assert solid.volume == pytest.approx(outside - flare, rel=1e-6)
    assert ("horn has no wall" in file.read_text()) == (wall == 0)
    assert off_shape(surface_points(design, tmp_path / "a.csv", "horn", pitch=1.3), solid.shell()) < MICRON
    assert part(design, file, "horn", warm=True).volume == pytest.approx(WARMING**3 * solid.volume, rel=3e-6)
    assert_placed(solid, members(design, file)["horn"], design, "horn")
