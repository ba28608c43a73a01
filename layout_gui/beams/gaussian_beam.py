"""The fundamental beam along one path, at many frequencies at once."""

import math
from functools import cached_property

import numpy as np

from layout_gui.beams import panes
from layout_gui.beams.routes import Route
from layout_gui.geometry.vectors import Array
from layout_gui.optics import beam
from layout_gui.optics.ray_matrices import RayMatrix, propagate


class Beams:
    """The feed's beam, traced toward the sky.

    Arrays have a row for each visit of the route, from the sky to the feed, and a column per frequency.
    """

    def __init__(self, route: Route, frequencies: Array) -> None:
        self.route = route
        self.frequencies = frequencies
        self.wavelengths: Array = beam.wavelength(frequencies)
        visits, feed = route.visits, route.feed
        launched = beam.parameter(feed.aperture_w, feed.aperture_curvature, self.wavelengths)
        traced = _at_planes(propagate(route.steps), launched)
        # Just before and just after each element's focusing, in the middle of its thickness.
        self.q_before, self.q_after = traced[-3::-2], traced[-2::-2]
        self.q_end = traced[-1]  # at the secondary, or at the aperture of a far horn
        self.w = beam.radius(self.q_before, self.wavelengths)
        # The beams that arrive from the feed and leave for the sky, carried to the element as if in air.
        halves = [visit.element.shortening / 2 for visit in visits]
        self._halves = np.array(halves)[:, None] if any(halves) else 0.0
        self.q_feed, self.q_sky = self.q_before + self._halves, self.q_after - self._halves
        self.q_wanted = wanted(route, self.wavelengths)
        self.coupling = beam.coupling(self.q_end, self.q_wanted)

    @cached_property
    def widest(self) -> tuple[list[complex], float]:
        """`q_sky` and the wavelength at the lowest frequency, where the beam is widest all along the path.

        The feed's w₀ and R and the ray matrix are the same at every frequency, and
        w² = w₀² (A + B / R)² + (λ B / π w₀)².
        """
        column = self.wavelengths.argmax()
        return self.q_sky[:, column].tolist(), float(self.wavelengths[column])

    def column(self, frequency: float) -> Array:
        """`q_sky` at one frequency, which need not be among these."""
        listed = self.frequencies.tolist()
        if frequency in listed:
            return self.q_sky[:, listed.index(frequency)]
        return Beams(self.route, np.array([frequency], dtype=float)).q_sky[:, 0]

    def only(self, frequency: float) -> "Beams":
        """The beam at one frequency, which need not be among these."""
        listed = self.frequencies.tolist()
        if frequency not in listed:
            return Beams(self.route, np.array([frequency], dtype=float))
        return _Column(self, listed.index(frequency))

    @cached_property
    def phase_slip(self) -> Array:
        """The Gouy phase since the feed's aperture, in radians and not wrapped."""
        slips = np.zeros(self.w.shape)
        slips[:-1] = beam.gouy_phase(self.q_before[:-1]) - beam.gouy_phase(self.q_after[1:])
        return np.cumsum(slips[::-1], axis=0)[::-1]

    @cached_property
    def q_telescope(self) -> Array:
        """The wanted beam traced back, on the sky side of each visit."""
        backward = propagate(step.inverse for step in reversed(self.route.steps))
        return _at_planes(backward[1::2], self.q_wanted) - self._halves

    def at(self, length: float) -> tuple[Array, Array]:
        """q and the phase slip at a distance along the path, which may be negative."""
        visits = self.route.visits
        index = next((i for i, visit in enumerate(visits) if visit.length >= length), len(visits) - 1)
        q = self.q_sky[index] + panes.in_air(self.route.transits[index], visits[index].length - length)
        return q, self.phase_slip[index] + beam.gouy_phase(q) - beam.gouy_phase(self.q_after[index])

    @cached_property
    def figures(self) -> dict[str, Array]:
        """The report's figures of the visits, by key."""
        apertures = np.array([[visit.element.aperture or math.nan] for visit in self.route.visits])
        return {
            "w": self.w,
            "r_feed": beam.curvature_radius(self.q_feed),
            "r_sky": -beam.curvature_radius(self.q_sky),
            "waist": beam.waist(self.q_sky, self.wavelengths),
            "waist_distance": np.array(list(map(panes.along_leg, self.route.transits, -self.q_sky.real))),
            "phase_slip": np.degrees(self.phase_slip),
            "clearance": apertures / self.w,
            "w_telescope": beam.radius(self.q_telescope + self._halves, self.wavelengths),
        }

    @cached_property
    def elements(self) -> dict[str, dict[str, Array]]:
        """The report's figures by element name and then by key, each over frequency."""
        return {
            visit.name: {key: values[index] for key, values in self.figures.items()}
            for index, visit in enumerate(self.route.visits)
        }

    @cached_property
    def secondary(self) -> dict[str, Array]:
        """The report's figures of the secondary. A path from horn to horn has only its coupling."""
        telescope = self.route.telescope
        rim = telescope.secondary_diameter / 2 if telescope else math.nan
        defocus = beam.refocus(self.q_end, telescope.focus_distance if telescope else math.nan)
        with np.errstate(invalid="ignore"):
            w = beam.radius(self.q_end, self.wavelengths) * (1 if telescope else math.nan)
            w_refocused = beam.radius(self.q_end + defocus, self.wavelengths)
            return {
                "w": w,
                "edge_taper": beam.edge_taper(rim, w),
                "coupling": self.coupling,
                "defocus": defocus,
                "w_refocused": w_refocused,
                "edge_taper_refocused": beam.edge_taper(rim, w_refocused),
                "coupling_refocused": beam.coupling(self.q_end + defocus, self.q_wanted),
            }

    @cached_property
    def refocused_phase_slip(self) -> Array:
        """The phase slip at the secondary once it is refocused, in radians."""
        slip = beam.gouy_phase(self.q_end + self.secondary["defocus"]) - beam.gouy_phase(self.q_after[0])
        return self.phase_slip[0] + slip

    @cached_property
    def end_slip(self) -> Array:
        """The phase slip at the secondary, or at a far horn."""
        return self.phase_slip[0] + beam.gouy_phase(self.q_end) - beam.gouy_phase(self.q_after[0])


class _Column(Beams):
    """One frequency of a beam that has been traced already."""

    def __init__(self, whole: Beams, column: int) -> None:
        own = slice(column, column + 1)
        self._whole = whole
        self._column = own
        self._halves = whole._halves
        self.route = whole.route
        self.frequencies = whole.frequencies[own]
        self.wavelengths = whole.wavelengths[own]
        self.q_before = whole.q_before[:, own]
        self.q_after = whole.q_after[:, own]
        self.w = whole.w[:, own]
        self.q_feed = whole.q_feed[:, own]
        self.q_sky = whole.q_sky[:, own]
        self.q_end = whole.q_end[own]
        self.q_wanted = whole.q_wanted[own]
        self.coupling = whole.coupling[own]

    @cached_property
    def secondary(self) -> dict[str, Array]:
        return {key: values[self._column] for key, values in self._whole.secondary.items()}


def wanted(route: Route, wavelengths: Array) -> Array:
    """The beam, at the end of a path and still going toward the sky, that would couple fully."""
    if telescope := route.telescope:
        return beam.parameter(telescope.goal_w, 1 / telescope.focus_distance, wavelengths)
    horn = route.far_horn
    assert horn is not None
    return beam.parameter(horn.aperture_w, -horn.aperture_curvature, wavelengths)


def _at_planes(matrices: list[RayMatrix], q: Array) -> Array:
    """The beam that starts as `q`, with a row for the end of each matrix."""
    return RayMatrix(*np.array(matrices).T[..., None]).beam(q)
