"""One path as a GRASP .tor file. GRASP transmits, so a ray here arrives from the feed."""

import math
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from layout_gui.analysis.rays import Route, Station
from layout_gui.analysis.result import Analysis
from layout_gui.design.elements import Feed, Fold, Lens
from layout_gui.files.exports.options import Options
from layout_gui.optics.conics import Conic
from layout_gui.optics.vectors import Vector, along, cross, dot, scale

_FAR = 1e10  # mm; stands for infinity
_SUFFIXES = ("", "_coor", "_surface", "_rim")


def write(analysis: Analysis, path: Path, options: Options) -> list[str]:
    route = analysis.path(options.path).route
    tor = _File()
    tor.add(
        "frequencies",
        "frequency",
        frequency_list=_sequence(f"{_number(f)} GHz" for f in analysis.design.frequencies),
    )
    notes = []
    for station in reversed(route.stations):
        element, name = station.element, tor.legal(station.name)
        frame = tor.frame(f"{name}_coor", *_axes(station))
        if station is route.stations[-1]:
            tor.feed(name, frame, route.feed)
        elif station.reflects and isinstance(element, Fold):
            tor.reflector(name, frame, element, analysis.conic(station.name))
        elif isinstance(element, Lens):
            notes.append(
                f"The lens {element.name} has only its frame, {name}_coor: model its surfaces in GRASP."
            )
    _telescope(tor, route)
    path.write_text("\n".join(tor.objects), encoding="ascii")
    return notes


def _axes(station: Station) -> tuple[Vector, Vector, Vector]:
    """The origin, x and z, with z along the arriving ray and the leaving one toward +x."""
    z = scale(station.outgoing, -1)
    x = cross(station.axis, z)
    return station.position, scale(x, -1) if dot(x, station.incoming) > 1e-12 else x, z


def _telescope(tor: "_File", route: Route) -> None:
    if route.telescope:
        first = route.stations[0]
        skyward = scale(first.incoming, -1)
        to_secondary = first.length + route.to_secondary
        for name, distance in (
            ("telescope_focus", to_secondary - route.telescope.focus_distance),
            ("secondary", to_secondary),
        ):
            tor.frame(
                f"{name}_coor", along(first.position, skyward, distance), cross(first.axis, skyward), skyward
            )


class _File:
    def __init__(self) -> None:
        self.objects: list[str] = []
        self.taken = {"frequencies", "telescope_focus_coor", "secondary_coor"}

    def legal(self, name: str) -> str:
        """Letters, digits and underscores, a letter first; unlike any other name, whatever its case."""
        plain = unicodedata.normalize("NFKD", name.replace("'", "_prime")).encode("ascii", "ignore").decode()
        stem = re.sub(r"\W+", "_", plain).strip("_")[:40]
        stem = stem if stem[:1].isalpha() else f"part_{stem}".rstrip("_")
        found, count = stem, 1
        while any(f"{found}{suffix}".lower() in self.taken for suffix in _SUFFIXES):
            count += 1
            found = f"{stem}_{count}"
        self.taken.update(f"{found}{suffix}".lower() for suffix in _SUFFIXES)
        return found

    def add(self, name: str, kind: str, /, **attributes: str) -> str:
        body = ",\n".join(f"  {key:<16} : {value}" for key, value in attributes.items())
        self.objects.append(f"{name}  {kind}\n(\n{body}\n)\n")
        return f"ref({name})"

    def frame(self, name: str, origin: Vector, x: Vector, z: Vector) -> str:
        return self.add(
            name, "coor_sys", origin=_struct(origin, " mm"), x_axis=_struct(x), y_axis=_struct(cross(z, x))
        )

    def feed(self, name: str, frame: str, feed: Feed) -> None:
        radius = 1 / feed.aperture_curvature if feed.aperture_curvature else _FAR
        beam = {"beam_radius": _length(feed.aperture_w), "phase_front_radius": _length(radius)}
        self.add(name, "gaussian_beam", frequency="ref(frequencies)", coor_sys=frame, **beam)

    def reflector(self, name: str, frame: str, fold: Fold, conic: Conic | None) -> None:
        if conic:
            angle = _number(-math.degrees(fold.incidence))
            foci = {"r1": _length(-conic.feed_focus), "r2": _length(-conic.sky_focus)}
            surface = self.add(f"{name}_surface", "conical_surface", **foci, theta_i=angle, theta_n=angle)
        else:
            normal = (-math.sin(fold.incidence), 0.0, math.cos(fold.incidence))
            surface = self.add(
                f"{name}_surface", "plane", point=_struct((0, 0, 0), " mm"), normal=_struct(normal)
            )
        half_axes = _struct((fold.diameter / 2,) * 2, " mm")
        rim = self.add(f"{name}_rim", "elliptical_rim", centre=_struct((0, 0), " mm"), half_axis=half_axes)
        self.add(name, "reflector", coor_sys=frame, surfaces=_sequence([surface]), rim=rim)


def _number(value: float) -> str:
    return re.sub(r"(?<=\d)0+$", "", f"{round(value, 12) + 0.0:.12f}")


def _length(value: float) -> str:
    return f"{_number(min(max(value, -_FAR), _FAR))} mm"


def _struct(values: tuple[float, ...], unit: str = "") -> str:
    members = (f"{axis}: {_number(value)}{unit}" for axis, value in zip("xyz", values, strict=False))
    return f"struct({', '.join(members)})"


def _sequence(items: Iterable[str]) -> str:
    return f"sequence({', '.join(items)})"
