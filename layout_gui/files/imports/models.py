"""Makes a keep-out of a STEP or STL file. The dialog and the command both import through here."""

import os

from layout_gui.analysis.checks import model_places
from layout_gui.analysis.checks.model_places import Surroundings
from layout_gui.cad import library
from layout_gui.cad.library import ModelSource
from layout_gui.cad.limits import Progress
from layout_gui.design import growth
from layout_gui.design.keys import DesignError
from layout_gui.design.mechanics import CadModel
from layout_gui.design.model import Design
from layout_gui.files.imports import drawings
from layout_gui.geometry.assemblies import Assembly
from layout_gui.reports.formats import counted, trimmed

# The turns about x and y that stand a model up, by the axis of its own that is to point up.
UP = {
    "z": (0.0, 0.0),
    "y": (90.0, 0.0),
    "x": (0.0, -90.0),
    "-z": (180.0, 0.0),
    "-y": (-90.0, 0.0),
    "-x": (0.0, 90.0),
}


def read(path: str, progress: Progress = lambda share: None) -> ModelSource:
    """The contents of a model's file, which is read again if it has changed or failed before."""
    library.read_anew([os.path.abspath(path)], progress)
    try:
        return library.source(path)
    except DesignError as error:
        raise DesignError(f"{path}: {error}") from None


def record_for(design: Design, path: str) -> CadModel:
    """A new keep-out for a model's file, with the design's own origin and axes."""
    return CadModel(name=drawings.default_name(design, path, "model"), file=os.path.abspath(path))


def cooled(design: Design, warm: CadModel, temperature: float | None, metal: str | None) -> CadModel:
    """A new model as it operates, from one whose x, y and z are those at 20 °C.

    It takes the temperature and the metal of its place, where none are given. In the warm it needs neither.
    """
    place = model_places.place_of(design, library.body(warm))
    temperature = place.temperature if temperature is None else temperature
    chosen = Surroundings(temperature, metal or (None if temperature is None else place.metal))
    return warm.changed(model_places.cooling_keys(design, warm, chosen))


def warmed(design: Design, record: CadModel) -> CadModel:
    """A model with the x, y and z that it has at 20 °C, and no temperature. This undoes `cooled`."""
    origin = dict(zip("xyz", model_places.warm_origin(design, record), strict=True))
    return record.changed(origin | {"temperature": None, "metal": None})


def cooling_words(design: Design, record: CadModel) -> str:
    """A sentence on how a model shrinks, and where its origin lies as it operates."""
    grown = growth.of_model(design, record)
    if record.temperature is None:
        return "It stands at room temperature, and keeps its size."
    at = f"At {trimmed(record.temperature)} K"
    if grown.own in (None, 1) and grown.carried in (None, 1):
        return f"{at} it keeps its size and its place."
    share = trimmed(100 * (1 - 1 / (grown.own or 1)))
    origin = ", ".join(f"{axis} = {trimmed(value)}" for axis, value in zip("xyz", record.origin, strict=True))
    return f"{at} its {grown.material} shrinks by {share} %, and its origin lies at {origin}."


def size_of(assembly: Assembly, scale: float = 1.0) -> str:
    """The size of a model's bounding box in mm, as text."""
    sizes = (scale * (assembly.high - assembly.low)).tolist()
    return " × ".join(trimmed(size, 2) if size >= 0.1 else f"{size:.2g}" for size in sizes) + " mm"


def summary(assembly: Assembly) -> str:
    """One line with a model's size and its numbers of parts and triangles."""
    return f"{size_of(assembly)}: {counted(len(assembly.pieces), 'part')} of {assembly.count:,} triangles"


def notes(assembly: Assembly) -> list[str]:
    """A warning if any of a model's surfaces are open."""
    open_ones = [piece.name for piece in assembly.pieces if not piece.closed.all()]
    if not open_ones:
        return []
    which = f" ({', '.join(open_ones[:6])})" if len(assembly.pieces) > 1 else ""
    return [f"Some of its surfaces are open{which}. They count as thin walls, with no inside."]
