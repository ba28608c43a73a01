"""STEP, through Open CASCADE. That cannot be stopped and prints as it goes, so a child process runs it."""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from itertools import filterfalse
from pathlib import Path
from typing import Any, cast

import numpy as np

from layout_gui.cad import glb
from layout_gui.cad.limits import Named, Progress, refuse_too_many
from layout_gui.design.keys import DesignError
from layout_gui.runtime import subprocesses

FLAG = "--read-step"  # the argument that makes the program run `convert`
CHORD = 0.02  # mm; how far the triangles may lie from a curved face
MOST_FACES = 200_000
_TURN = 0.35  # radians, at most, between two triangles of a face
_POLL = 0.05  # seconds between two calls of `progress`, while the child works
_MM_PER_METRE = 1000  # glTF is in metres
_LOWER_CASE = "it is damaged: it has keywords in lower case, which STEP does not allow"
_NAMELESS = re.compile(r"(SOLID|COMPOUND|SHELL|FACE|COMPSOLID)(_\d+)?|=>.*|NAUO\d+|")


def is_step(head: bytes) -> bool:
    return b"ISO-10303-21" in head.replace(b"\0", b"").upper()


def read(data: bytes, progress: Progress) -> Named:
    """The name and the triangles of each part of a STEP file, in mm. Raises `DesignError`."""
    if b"\0" in data[:100]:
        data = data.decode("utf-16", "replace").encode()
    if b"ISO-10303-21" not in data[:2000]:
        raise DesignError(_LOWER_CASE)
    data = data[data.find(b"ISO-10303-21") :]
    if b"END-ISO-10303-21" not in data:
        raise DesignError("it is damaged: it stops short of its 'END-ISO-10303-21'")
    if (faces := data.count(b"ADVANCED_FACE")) > MOST_FACES:
        raise DesignError(
            f"it has {faces:,} faces, and the limit is {MOST_FACES:,}. Export less of the assembly"
        )
    with tempfile.TemporaryDirectory(prefix="layout-gui-") as name:
        folder = Path(name)
        (folder / "model.step").write_bytes(data)
        _wait_for_child(folder, progress)
        try:
            answer = json.loads((folder / "answer.json").read_bytes())
        except (OSError, ValueError):
            raise DesignError("it is damaged: the reader of STEP files broke down on it") from None
        if "refusal" in answer:
            raise DesignError(answer["refusal"])
        return [(part, np.load(folder / f"{number}.npy")) for number, part in enumerate(answer["parts"])]


def _wait_for_child(folder: Path, progress: Progress) -> None:
    """Run `convert` on a folder in a child process, which is killed if `progress` raises."""
    child = subprocesses.start(FLAG, str(folder))
    try:
        while True:
            progress(0.0)
            try:
                child.wait(_POLL)
            except subprocess.TimeoutExpired:
                continue
            return
    finally:
        subprocesses.end(child)


def convert(folder: Path, explain: Callable[[ImportError], str]) -> None:
    """Turn a folder's model.step into an array for each part, and write answer.json.

    This is the child's work. `explain` words the lack of a library.
    """
    # Where trimesh is installed, cascadio would spend most of the child's time on loading it.
    sys.modules.setdefault("trimesh", cast(Any, None))
    answer: dict[str, Any]
    try:
        parts = _tessellated((folder / "model.step").read_bytes())
    except DesignError as error:
        answer = {"refusal": str(error)}
    except ImportError as error:
        answer = {"refusal": explain(error)}
    else:
        for number, (_, corners) in enumerate(parts):
            np.save(folder / f"{number}.npy", corners)
        answer = {"parts": [name for name, _ in parts]}
    (folder / "answer.json").write_text(json.dumps(answer))


def _tessellated(data: bytes) -> Named:
    _refuse_loose_ends(data)
    import cascadio

    binary = cascadio.load(data, tol_linear=CHORD, tol_angular=_TURN)
    if not binary:
        raise DesignError("it holds no solid or surface that can be read")
    placed = glb.read(binary)
    refuse_too_many(sum(shape.triangle_count for shape in placed))
    return [
        (next(filterfalse(_NAMELESS.fullmatch, shape.names), ""), _MM_PER_METRE * shape.corners())
        for shape in placed
    ]


def _refuse_loose_ends(data: bytes) -> None:
    """Refuse a file with a lost or unreadable line. The kernel would silently drop what needs it."""
    bare = re.sub(rb"'[^']*'|/\*.*?\*/", b"", data, flags=re.S).replace(b"\r", b"").replace(b"\n", b"")
    if re.search(rb"=\s*[a-z]", bare):
        raise DesignError(_LOWER_CASE)
    referred_to = set(re.findall(rb"#(\d+)", bare))
    defined = set(re.findall(rb"#(\d+)\s*=", bare))
    if lost := referred_to - defined - {b"0"}:
        raise DesignError(
            f"it is damaged: it refers to #{min(lost, key=len).decode()}, which it does not hold"
        )
