"""Time and peak memory with ten times the work: reading, analysing and drawing a design."""

import tracemalloc
from dataclasses import replace

import numpy as np
import shapely
from PySide6.QtWidgets import QApplication

import layout_gui
from layout_gui.design.elements import Ellipsoid, GaussianFeed
from layout_gui.design.mechanics import Outline
from layout_gui.drawing.views import folded, unfolded
from layout_gui.files.design_file import reading, writing
from layout_gui.geometry.views import FOLDED, TOP
from tests.benchmarks.dragging import drag_frames
from tests.benchmarks.timing import fresh, medians

BAND_9 = replace(layout_gui.load("alma-band-9"), text="")
RANDOM = np.random.default_rng(0)


def relay(count):
    """A zigzag of mirrors that passes the beam on and on."""
    mirrors = [
        Ellipsoid(name=f"M{n}", distance=120, focal_length=60, bend=50 * (-1) ** n, diameter=40)
        for n in range(count - 1)
    ]
    feed = GaussianFeed(name="feed", distance=60, waist=3, diameter=8)
    return fresh(replace(BAND_9, cartridge=None, elements=(*mirrors, feed)))


def with_outline(vertices):
    """A toothed disc, which the dragged mirror comes to touch."""
    turns = np.linspace(0, 2 * np.pi, vertices, endpoint=False)
    radii = 20 + RANDOM.uniform(0, 0.5, vertices)
    shape = shapely.to_wkt(
        shapely.Polygon(np.column_stack((np.cos(turns), np.sin(turns))) * radii[:, None]), 5
    )
    return replace(BAND_9, keepouts=(Outline(name="outline", x=30, z=-88, depth=100, shape=shape),))


def work(text):
    analysis = layout_gui.analyse(reading.read_text(text))
    return [folded.draw(analysis, view, 661) for view in (FOLDED, TOP)], unfolded.draw(
        analysis, analysis.paths[0], 661
    )


def peak(text):
    tracemalloc.start()
    work(text)
    found = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return found / 1e6


def main():
    application = QApplication([])
    for unit, make, usual in (("elements", relay, 10), ("vertices", with_outline, 2000)):
        sizes = (usual, 10 * usual)
        texts = [lambda size=size, make=make: writing.to_text(make(size)) for size in sizes]
        figures = {
            "open (ms)": medians(*((text, work) for text in texts), rounds=9),
            "peak (MB)": [peak(text()) for text in texts],
            "drag frame (ms)": [np.median(list(drag_frames(make(size), 60))) for size in sizes],
        }
        for title, (small, large) in figures.items():
            print(
                f"{sizes[0]} to {sizes[1]} {unit}, {title}: "
                f"{small:.1f} to {large:.1f}, {large / small:.1f} times (goal 10)"
            )
    application.quit()


if __name__ == "__main__":
    main()
