"""Meshes to check against, and the distance between two meshes by brute force."""

import igl
import numpy as np

from layout_gui.design import edits
from layout_gui.design.mechanics import CadModel
from layout_gui.geometry import meshes, shells
from layout_gui.geometry.assemblies import Assembly, Piece
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.shapes.models import Model

WORLD = Frame.turned_about_axes((0, 0, 0), (0, 0, 0))
CUTS = {"coarse": (1, 1), "slivers": (1, 60), "fine": (24, 24)}


def sheet(origin, first, second, cuts=(1, 1)):
    """A parallelogram, by triangle, corner and coordinate."""
    u, v = np.meshgrid(*(np.linspace(0, 1, count + 1) for count in cuts), indexing="ij")
    nodes = np.array(origin) + u[..., None] * first + v[..., None] * second
    a, b, c, d = nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]
    return np.concatenate((np.stack((a, b, c), axis=2), np.stack((a, c, d), axis=2))).reshape(-1, 3, 3)


def box(halves, centre=(0, 0, 0), cuts=(1, 1)):
    sides, faces = 2 * np.diag(halves), []
    for axis in range(3):
        first, second = (axis + 1) % 3, (axis + 2) % 3
        counts = [cuts[each == 2] for each in (first, second)]
        face = sheet(np.subtract(centre, halves), sides[first], sides[second], counts)
        faces += [face[:, ::-1], face + sides[axis]]
    return np.concatenate(faces)


def hollow_box(halves, wall, centre=(0, 0, 0)):
    return np.concatenate((box(np.add(halves, wall), centre), box(halves, centre)[:, ::-1]))


def to_box(points, halves):
    """The signed distance of points, a row each."""
    beyond = np.abs(points) - halves
    return np.linalg.norm(np.maximum(beyond, 0), axis=1) + np.minimum(beyond.max(axis=1), 0)


def model_of(frame=WORLD, **corners):
    pieces = [Piece(name, shells.consistent(meshes.from_corners(each))) for name, each in corners.items()]
    return Model("model", frame, Assembly(pieces), len(pieces) > 1)


def write_stl(path, corners):
    records = np.zeros(len(corners), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    records["corners"] = corners
    path.write_bytes(bytes(80) + len(corners).to_bytes(4, "little") + records.tobytes())


def with_model(design, path, corners, **keys):
    write_stl(path, corners)
    return edits.add(design, CadModel(name="model", file=str(path), unit="mm", **keys))


def to_mesh(mesh):
    """The function that gives the distances of points, a row each."""
    vertices, tree = np.ascontiguousarray(mesh.vertices.T), igl.AABB()
    triangles = np.ascontiguousarray(mesh.triangles)
    tree.init(vertices, triangles)
    return lambda points: np.sqrt(
        tree.squared_distance(vertices, triangles, np.array(points, dtype=float, order="C"))[0]
    )


def mesh_gap(first, second, within=0.02):
    """Two meshes come nearest on an edge of one of them. Edges are halved while they may hold that place."""
    best = np.inf
    for mesh, gaps_of in ((first, to_mesh(second)), (second, to_mesh(first))):
        edges = shells.edges_of(mesh)
        ends = mesh.vertices.T[shells.ends_of(mesh, np.concatenate((edges.first, edges.loose)))]
        while ends.shape[1]:
            middles = ends.mean(axis=0)
            gaps = gaps_of(middles)
            best = min(best, gaps.min())
            keep = gaps - np.linalg.norm(middles - ends[0], axis=1) < best - within
            ends = np.array((np.concatenate(ends[:, keep]), np.tile(middles[keep], (2, 1))))
    return best
