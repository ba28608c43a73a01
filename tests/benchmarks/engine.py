"""`analyse` beside gtrace, and `trace` beside GaussOpt, on the two mirrors of ALMA band 9."""

import numpy as np

import layout_gui
from layout_gui.optics import beam
from tests.benchmarks.timing import fresh, medians

np.alen = len  # GaussOpt still calls it
DESIGN = layout_gui.load("alma-band-9")


def gtrace_layout():
    from gtrace.beam import GaussianBeam
    from gtrace.layout import OpticalLayout
    from gtrace.optcomp import Mirror

    *mirrors, horn = layout_gui.analyse(fresh(DESIGN)).visits.values()
    optics = [
        Mirror(
            HRcenter=np.array(each.position[::2]) / 1000,
            normVectHR=each.normal[::2],
            diameter=each.element.diameter / 1000,
            thickness=0.01,
            wedgeAngle=0,
            inv_ROC_HR=500 / each.element.focal_length,
            Refl_HR=1,
            Trans_HR=0,
            name=each.name,
        )
        for each in mirrors
    ]
    wavelength = beam.wavelength(661)
    q = beam.parameter(horn.element.aperture_w, horn.element.aperture_curvature, wavelength)
    source = GaussianBeam(
        q0=q / 1000, pos=np.array(horn.position[::2]) / 1000, dirVect=horn.normal[::2], wl=wavelength / 1000
    )
    return OpticalLayout(optics, [source])


def run_gtrace(layout):
    assert len(layout.trace()) == 3
    layout.scene_dict()


def run_gaussopt(design):
    import gaussopt

    (m3, m4, horn), telescope, quiet = design.elements, design.telescope, {"verbose": False}
    band = gaussopt.Frequency(602, 720, 301, **quiet)
    feed = gaussopt.Horn(band, horn.slant, horn.diameter / 2, 0.6435, **quiet)
    secondary = gaussopt.Horn(band, -telescope.focus_distance, telescope.goal_w, 1, **quiet)
    train = [
        gaussopt.Freespace(horn.distance, **quiet),
        gaussopt.Mirror(m4.focal_length, **quiet),
        gaussopt.Freespace(m4.distance, **quiet),
        gaussopt.Mirror(m3.focal_length, **quiet),
        gaussopt.Freespace(m3.distance + telescope.focus_distance, **quiet),
    ]
    return gaussopt.System(feed, train, secondary, **quiet).coupling()


def run_trace(design):
    traced = layout_gui.trace(design, np.linspace(602, 720, 301))
    return traced.coupling


def main():
    ours, theirs = medians(
        (lambda: fresh(DESIGN), lambda design: layout_gui.analyse(design).findings),
        (gtrace_layout, run_gtrace),
    )
    print(f"analyse {ours:.2f} ms, gtrace {theirs:.2f} ms: {theirs / ours:.1f} times as fast (goal 1)")
    ours, theirs = medians(*((lambda: fresh(DESIGN), run) for run in (run_trace, run_gaussopt)))
    print(f"trace {ours:.3f} ms, GaussOpt {theirs:.2f} ms: {theirs / ours:.1f} times as fast (goal 10)")


if __name__ == "__main__":
    main()
