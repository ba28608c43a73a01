"""One path as a GRASP .tor file. GRASP transmits, so a ray here arrives from the feed."""

import math
from pathlib import Path

import numpy as np

from layout_gui.analysis.result import Analysis
from layout_gui.beams.routes import Visit
from layout_gui.files.exports import grasp_notes, tor
from layout_gui.files.exports.options import ExportOptions, Written
from layout_gui.geometry.shapes.slabs import Slab
from layout_gui.geometry.vectors import Vector, along, cross, dot, scale
from layout_gui.optics import beam
from layout_gui.optics.conics import Conic
from layout_gui.reports import warm_or_cold

_AROUND_RIM = np.radians(np.arange(0, 360, 0.5))
# A design gives only the direction of a grid's wires. These are fine enough to make it nearly ideal.
_WIRES_PER_WAVELENGTH = 20
_WIRE_PER_SPACING = 1 / 3


def write(analysis: Analysis, path: Path, options: ExportOptions) -> Written:
    model = _Model(analysis, options.path)
    heading = f"{analysis.design.name}, path {options.path}, from layout-gui."
    path.write_text(
        model.file.text([heading, warm_or_cold.of(analysis).plain, *model.notes]), encoding="ascii"
    )
    return Written(model.notes, model.file.rim_files)


class _Model:
    """A path's objects, and what a user has to know about them."""

    def __init__(self, analysis: Analysis, path_name: str) -> None:
        path = analysis.path(path_name)
        self.analysis = analysis
        self.route = path.route
        self.file = tor.File(reserved=("frequencies", "telescope_focus_coor", "secondary_coor"))
        self.notes = [grasp_notes.UNTRIED]
        self.wiring = analysis.wiring
        self._feed(self.route.visits[-1])
        for visit in reversed(self.route.visits[:-1]):
            self._element(visit)
        self._telescope()
        self.notes += grasp_notes.plates(path.crossings)
        conics = [conic for visit in self.route.visits if (conic := analysis.conic(visit.name))]
        self.notes += grasp_notes.signs(self.route, conics)

    def _frame_on_ray(self, name: str, origin: Vector, ray: Vector, past: Visit) -> str:
        """Add a frame with z along a ray and x along the field past a visit; return its reference."""
        return self.file.frame(f"{name}_coor", origin, self.wiring.leaving[self.route.name][past.name], ray)

    def _feed(self, visit: Visit) -> None:
        feed = self.route.feed
        name = self.file.legal(visit.name)
        frequencies = tor.sequence(
            f"{tor.number(frequency)} GHz" for frequency in self.analysis.design.frequencies
        )
        self.file.add(
            name,
            "gaussian_beam",
            frequency=self.file.add("frequencies", "frequency", frequency_list=frequencies),
            coor_sys=self._frame_on_ray(name, visit.position, _arriving(visit), visit),
            beam_radius=tor.length(feed.aperture_w),
            phase_front_radius=tor.length(
                1 / feed.aperture_curvature if feed.aperture_curvature else tor.FAR
            ),
        )
        self.notes.append(grasp_notes.feed(feed, self.wiring.in_use[feed.name]))

    def _element(self, visit: Visit) -> None:
        name = self.file.legal(visit.name)
        if visit.reflects or visit.element.polarises:
            self._reflector(name, visit)
        else:
            self._frame_on_ray(name, visit.position, _arriving(visit), visit)
            self.notes.append(grasp_notes.only_a_frame(visit.element, f"{name}_coor"))

    def _reflector(self, name: str, visit: Visit) -> None:
        slab = self.analysis.solids[visit.name]
        assert isinstance(slab, Slab)
        x, z = _reflector_axes(visit)
        parts = {
            "coor_sys": self.file.frame(f"{name}_coor", visit.position, x, z),
            "surfaces": tor.sequence(
                [self._surface(f"{name}_surface", visit, self.analysis.conic(visit.name))]
            ),
            "rim": self._rim(f"{name}_rim", slab, x, z),
        }
        if visit.element.polarises:
            parts["el_prop"] = tor.sequence([self._wires(f"{name}_wires", visit, z)])
        self.file.add(name, "reflector", **parts)
        self.notes += grasp_notes.solid_splitter(visit.element)

    def _surface(self, name: str, visit: Visit, conic: Conic | None) -> str:
        """Add a reflector's plane or conic, and return its reference."""
        if conic is None:
            return self.file.add(
                name, "plane", point=tor.struct((0, 0, 0), " mm"), normal=tor.struct((0, 0, 1))
            )
        arriving, leaving = conic.feed_focus, conic.sky_focus
        if visit.backward:
            arriving, leaving = leaving, arriving
        return self.file.add(
            name,
            "conical_surface",
            r1=tor.length(-arriving),
            r2=tor.length(-leaving),
            theta_i=tor.number(-math.degrees(conic.incidence)),
            theta_n=tor.number(0),
        )

    def _rim(self, name: str, slab: Slab, x: Vector, z: Vector) -> str:
        """Add a reflector's rim, as an ellipse or else as a table of points, and return its reference."""
        half_axes = (slab.half_width / slab.squeeze, slab.half_width)
        edge = slab.frame.world(slab.rim(_AROUND_RIM)) - slab.frame.origin
        outline = edge.T @ np.column_stack((x, cross(z, x)))
        if np.allclose(np.linalg.norm(outline / half_axes, axis=1), 1):
            return self.file.add(
                name,
                "elliptical_rim",
                centre=tor.struct((0, 0), " mm"),
                half_axis=tor.struct(half_axes, " mm"),
            )
        anticlockwise = np.argsort(np.arctan2(outline[:, 1], outline[:, 0]))
        rim = self.file.tabulated_rim(name, outline[anticlockwise])
        self.notes.append(grasp_notes.clipped_rim(slab.name, list(self.file.rim_files)[-1]))
        return rim

    def _wires(self, name: str, visit: Visit, normal: Vector) -> str:
        """Add a grid's wires, and return their reference. They lie the same way in every path's file."""
        direction = self.wiring.wires[visit.name]
        share = self.wiring.shares[self.route.name].get(visit.name, 1.0)
        spacing = beam.wavelength(max(self.analysis.design.frequencies)) / _WIRES_PER_WAVELENGTH
        diameter = spacing * _WIRE_PER_SPACING
        self.notes.append(grasp_notes.wires(visit, spacing, diameter, share))
        return self.file.add(
            name,
            "wire_grid",
            displacement=tor.length(0),
            ref_coor_sys=self.file.frame(f"{name}_coor", visit.position, direction, normal),
            spacing=tor.length(spacing),
            diameter=tor.length(diameter),
        )

    def _telescope(self) -> None:
        telescope = self.route.telescope
        first = self.route.visits[0]
        if telescope is None:
            return
        skyward = scale(first.incoming, -1)
        secondary = along(first.position, skyward, first.length + self.route.to_secondary)
        focus = along(secondary, skyward, -telescope.focus_distance)
        self._frame_on_ray("telescope_focus", focus, skyward, first)
        self._frame_on_ray("secondary", secondary, skyward, first)
        self.notes.append(grasp_notes.TELESCOPE)


def _arriving(visit: Visit) -> Vector:
    """The direction of the ray that arrives from the feed."""
    return scale(visit.outgoing, -1)


def _reflector_axes(visit: Visit) -> tuple[Vector, Vector]:
    """The x and z axes of a reflector's frame, such that the ray runs toward +x and +z.

    GRASP projects a rim along z, which therefore is the normal.
    """
    ray, normal = _arriving(visit), visit.normal
    z = normal if dot(normal, ray) > 0 else scale(normal, -1)
    x = cross(visit.axis, z)
    return x if dot(x, ray) >= 0 else scale(x, -1), z
