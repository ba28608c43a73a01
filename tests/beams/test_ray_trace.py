"""The phased sum of cross-polar, in the geometrical limit, against an exact vector ray trace."""

from dataclasses import replace

import numpy as np
import pytest

from layout_gui.design.elements import Ellipsoid, Flat, GaussianFeed
from layout_gui.solve.templates import new_designs
from tests.helpers import positions, report, unit

SPREAD = 0.004  # the beam's divergence at the feed, in radians


def random_train(seed):
    """Three ellipsoids and a flat with any rolls. Each images the focus of the one before."""
    random = np.random.default_rng(seed)
    to_sky, to_feed = random.uniform(60, 140, (2, 3))

    def fold():
        return {
            "bend": random.uniform(20, 90) * random.choice((-1, 1)),
            "roll": random.uniform(-180, 180),
            "diameter": 9,
        }

    gaps = (to_sky[0], to_feed[0] + to_sky[1], to_feed[1] + to_sky[2] - 30)
    first, second, third = (
        Ellipsoid(name=f"M{n}", distance=gaps[n], focal_length=1 / (1 / to_sky[n] + 1 / to_feed[n]), **fold())
        for n in range(3)
    )
    frequency = 2e7
    feed = GaussianFeed(name="feed", distance=to_feed[2], waist=299.792458 / frequency / (np.pi * SPREAD))
    elements = (first, second, Flat(name="flat", distance=30, **fold()), third, feed)
    foci = {f"M{n}": (to_sky[n], to_feed[n]) for n in range(3)}
    return replace(new_designs.blank(), frequencies=(frequency,), elements=elements), foci


def traced_cross_polar(design, foci):
    points = [np.zeros(3), *positions(design).values()][::-1]  # from the feed to the entry
    chief = unit(points[1] - points[0])
    across = unit(np.cross(chief, (0.3, 0.5, 0.8)))
    nodes, weights = np.polynomial.hermite.hermgauss(7)
    u, v = (each.reshape(-1, 1) * SPREAD / np.sqrt(2) for each in np.meshgrid(nodes, nodes))
    rays = unit(chief + u * across + v * np.cross(chief, across))
    fields, origins = ludwig(across, chief, rays), np.tile(points[0], (len(rays), 1))
    for element, before, here, after in zip(
        design.elements[-2::-1], points, points[1:], points[2:], strict=False
    ):
        if element.name in foci:
            to_sky, to_feed = foci[element.name]
            near, far = here + to_feed * unit(before - here), here + to_sky * unit(after - here)
            steps = np.linalg.norm(here - origins, axis=1)
            for _ in range(8):
                hits = origins + steps[:, None] * rays
                gradient = unit(hits - near) + unit(hits - far)
                excess = (
                    np.linalg.norm(hits - near, axis=1)
                    + np.linalg.norm(hits - far, axis=1)
                    - to_sky
                    - to_feed
                )
                steps = steps - excess / (gradient * rays).sum(axis=1)
            normals = unit(gradient)
        else:
            normals = unit(unit(before - here) + unit(after - here))[None]
            hits = origins + ((here - origins) @ normals.T) / (rays @ normals.T) * rays
        origins, rays = hits, rays - 2 * (rays * normals).sum(axis=1, keepdims=True) * normals
        fields = 2 * (fields * normals).sum(axis=1, keepdims=True) * normals - fields
    middle = len(rays) // 2
    crossed = ludwig(np.cross(rays[middle], fields[middle]), rays[middle], rays)
    return np.average((fields * crossed).sum(axis=1) ** 2, weights=np.outer(weights, weights).ravel())


def ludwig(polarisation, axis, rays):
    """Ludwig's third definition of a polarisation, off the axis."""
    return polarisation - (rays @ polarisation / (1 + rays @ axis))[:, None] * (rays + axis)


@pytest.mark.parametrize("seed", range(12))
def test_rolled_folds_agree_with_the_ray_trace(seed):
    design, foci = random_train(seed)
    summed = report(design)["paths"][0]["results"][0]["cross_polar"]
    assert summed == pytest.approx(traced_cross_polar(design, foci), rel=0.01)
