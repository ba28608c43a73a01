"""Makes and imports DXF drawings, for the tests of imports."""

import argparse
import itertools
import tempfile
from pathlib import Path

import ezdxf

from layout_gui.cli import import_command
from layout_gui.files.imports import drawings
from layout_gui.files.imports.dxf_reading import read_dxf
from tests.helpers import DATA, preset

FAULTS = DATA / "faults"


def new_space(units=ezdxf.units.MM):
    return ezdxf.new(units=units).modelspace()


def corners(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def closed(space, points, **attributes):
    return space.add_lwpolyline(points, close=True, dxfattribs=attributes)


def loose(space, points, **attributes):
    for start, end in itertools.pairwise([*points, points[0]]):
        space.add_line(start, end, attributes)


def imported(source, **choices):
    """The figure of a file or an ezdxf layout in the drawing's own coordinates, and the notes as one text."""
    with tempfile.TemporaryDirectory() as folder:
        file = source if isinstance(source, Path) else Path(folder, "part.dxf")
        if file is not source:
            source.doc.saveas(file)
        drawing = read_dxf(file)
    chosen = drawings.ImportChoices(anchor="origin", **choices)
    result = drawings.add_drawing(preset("alma-band-9"), drawing, file.name, chosen)
    return result.outline.figure(), " ".join(result.notes)


def run_import(file, *flags):
    parser = argparse.ArgumentParser()
    import_command.add_arguments(parser)
    return import_command.run(preset("alma-band-9"), parser.parse_args([str(file), *flags]))
