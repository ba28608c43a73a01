"""The site and the surface of every element, and its bodies in their places."""

from collections.abc import Iterable

from layout_gui.beams.gaussian_beam import Beams
from layout_gui.beams.poses import Poses
from layout_gui.design.elements import Site
from layout_gui.design.model import Design
from layout_gui.geometry.bodies import Solid
from layout_gui.geometry.vectors import scale
from layout_gui.optics import beam


def sites(paths: Iterable[Beams], poses: Poses, frequency: float) -> dict[str, Site]:
    """The site of each element, by name. A mirror that follows its beam is shaped at `frequency`."""
    by_name = {}
    for beams in paths:
        route = beams.route
        q_sky = beams.column(frequency).tolist()
        for index, visit in enumerate(route.own, route.first_own):
            pose = poses[visit.name]
            by_name[visit.name] = Site(
                position=pose.position,
                incoming=pose.incoming,
                axis=pose.axis,
                normal=scale(pose.incoming, -1) if visit.element.fold_angle is None else pose.normal,
                wavelength=beam.wavelength(frequency),
                conic=visit.element.surface(-(1 / q_sky[index]).real),
                looks_on=index == 0 and route.far_horn is not None,
            )
    return by_name


def build(design: Design, sites: dict[str, Site]) -> dict[str, Solid]:
    """The solids by name. An element's further ones, such as a mixer block, give way in a clash of names."""
    built = [solid for element in design.all_elements() for solid in element.bodies(sites[element.name])]
    solids = {solid.name: solid for solid in built if solid.name == solid.owner}
    for solid in built:
        if solid.name != solid.owner:
            while solid.name in solids or solid.name in design.records:
                solid.name += " (mixer)"
            solids[solid.name] = solid
    return solids
