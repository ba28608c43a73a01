"""The syntax of GRASP's .tor files, and of the .rim files that they can name."""

import hashlib
import re
import textwrap
import unicodedata
from collections.abc import Iterable

from layout_gui.geometry.vectors import Array, Vector, cross

FAR = 1e10  # mm; stands for infinity
_LONGEST_STEM = 40  # characters
_COMMENT_WIDTH = 100  # characters
# The endings of the names of one part's objects.
_SUFFIXES = ("", "_coor", "_surface", "_rim", "_wires", "_wires_coor")


class File:
    """The objects of a .tor file, in the order in which they are added. Adding one returns its reference."""

    def __init__(self, reserved: Iterable[str]) -> None:
        self.objects: list[str] = []
        self.rim_files: dict[str, str] = {}  # their text, by name
        self._taken = set(reserved)

    def text(self, comments: Iterable[str]) -> str:
        return "\n".join(["".join(map(_comment, comments)), *self.objects])

    def legal(self, name: str) -> str:
        """A name that GRASP accepts, reserved so that it is unlike any other in any letter case.

        It has only letters, digits and underscores, with a letter first.
        """
        plain = unicodedata.normalize("NFKD", name.replace("'", "_prime")).encode("ascii", "ignore").decode()
        stem = re.sub(r"\W+", "_", plain).strip("_")[:_LONGEST_STEM]
        stem = stem if stem[:1].isalpha() else f"part_{stem}".rstrip("_")
        candidate, count = stem, 1
        while any(f"{candidate}{suffix}".lower() in self._taken for suffix in _SUFFIXES):
            count += 1
            candidate = f"{stem}_{count}"
        self._taken.update(f"{candidate}{suffix}".lower() for suffix in _SUFFIXES)
        return candidate

    def add(self, name: str, kind: str, /, **attributes: str) -> str:
        body = ",\n".join(f"  {key:<16} : {value}" for key, value in attributes.items())
        self.objects.append(f"{name}  {kind}\n(\n{body}\n)\n")
        return f"ref({name})"

    def frame(self, name: str, origin: Vector, x: Vector, z: Vector) -> str:
        """Add a coordinate system, whose origin is in mm."""
        return self.add(
            name, "coor_sys", origin=struct(origin, " mm"), x_axis=struct(x), y_axis=struct(cross(z, x))
        )

    def tabulated_rim(self, name: str, points: Array) -> str:
        """Add a rim through some points, each a row of x and y in mm, and its .rim file."""
        # The two ones say that the points are unevenly spaced, and Cartesian.
        lines = [f"{name}, x and y in mm", f"{len(points)} 1 1"]
        lines += [f"{x:.6f} {y:.6f}" for x, y in points.tolist()]
        text = "\n".join(lines) + "\n"
        # Named after its content, so that it never replaces the rim of another export in the same folder.
        file_name = f"{name}_{hashlib.sha256(text.encode()).hexdigest()[:8]}.rim"
        self.rim_files[file_name] = text
        return self.add(
            name, "tabulated_rim_xy", file_name=file_name, unit="mm", number_of_points=str(len(points))
        )


def number(value: float) -> str:
    """A number with at most 12 decimals, and with no exponent or negative zero."""
    return re.sub(r"(?<=\d)0+$", "", f"{round(value, 12) + 0.0:.12f}")


def length(value: float) -> str:
    """A length in mm with its unit, held within ±`FAR`."""
    return f"{number(min(max(value, -FAR), FAR))} mm"


def struct(values: tuple[float, ...], unit: str = "") -> str:
    members = (f"{axis}: {number(value)}{unit}" for axis, value in zip("xyz", values, strict=False))
    return f"struct({', '.join(members)})"


def sequence(items: Iterable[str]) -> str:
    return f"sequence({', '.join(items)})"


def _comment(text: str) -> str:
    """Comment lines in printable ASCII, so that no name can end them and be read as an object."""
    escaped = text.encode("unicode_escape").decode("ascii")
    return textwrap.fill(escaped, _COMMENT_WIDTH, initial_indent="// ", subsequent_indent="//   ") + "\n"
