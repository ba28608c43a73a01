"""The searches for contacts of CAD models with the envelopes of beams."""

import math
from collections.abc import Mapping
from functools import partial

import numpy as np

from layout_gui.analysis.checks import seats
from layout_gui.analysis.checks.scene import Scene
from layout_gui.beams.envelopes import Leg
from layout_gui.geometry.contact import Contact, DistanceField, worst
from layout_gui.geometry.frames import Frame
from layout_gui.geometry.shapes.models import Model
from layout_gui.geometry.triangles import PastBoxes
from layout_gui.geometry.vectors import Array

_ALONG = np.linspace(0, 1, 33)  # where a chief ray is sampled, as shares of its leg
_TINY = 1e-12  # mm; it keeps a box on the axis from dividing by zero
Contacts = dict[str, Contact]  # by piece
Burials = Mapping[str, Array]  # by piece, the distances along a leg at which its chief ray runs inside


def held_faces(scene: Scene, model: Model, leg: Leg) -> DistanceField | None:
    """A field that is positive on the faces which end a leg, if the model holds their elements.

    A mirror that is cut in a block has the block's face for its own, and its beams have to reach that.
    """
    visits = leg.beams.route.visits
    ends = [
        end
        for end, visit in ((leg.feed_end, leg.visit), (leg.sky_end, visits[leg.index - 1]))
        if end and scene.holds(model.name, visit.name) and seats.has_face(visit)
    ]

    def nearness(points: Array) -> Array:
        return seats.SKIN + np.maximum.reduce([end.behind(points) for end in ends])

    return nearness if ends else None


def on_faces(
    model: Model,
    leg: Leg,
    spared: DistanceField | None,
    limit: float,
    share: float = 1.0,
    widest: float = math.inf,
) -> Contacts:
    """The deepest contact of each piece's faces with that share of an envelope.

    Stretches of a radius over `widest` may be left out.

    Where `spared` is positive, the model does not count.
    """
    past_boxes = _past_boxes(leg, model.frame, share, widest)

    def trim(points: Array) -> Array:
        return np.maximum(leg.beyond_ends(points), spared(points)) if spared else leg.beyond_ends(points)

    probe = model.probe(partial(leg.gap, share=share), past_boxes, trim, leg.slope)
    return {model.title_of(piece): contact for piece, contact in model.reached(probe, limit)}


def burials(model: Model, leg: Leg, spared: DistanceField | None) -> Burials:
    """The distances along a leg, in mm, at which its chief ray runs inside each piece of a model.

    No face need be near such a place, so a search of the faces may miss it.
    """
    s = leg.length * _ALONG
    points = leg.frame.world(np.array((0 * s, 0 * s, s)))
    if spared:
        counted = spared(points) <= 0
        s, points = s[counted], points[:, counted]
    return {name: s[inside] for name, inside in model.holding(points)}


def with_burials(found: Contacts, leg: Leg, buried: Burials, share: float = 1.0) -> Contacts:
    """The contacts by piece, each deepened to the envelope's radius where the chief ray is buried."""
    found = dict(found)
    for name, s in buried.items():
        radii = share * leg.radii(s)
        sunk = Contact(float(-radii.max()), np.array(leg.frame.place((0, 0, s[radii.argmax()]))))
        found[name] = worst(found.get(name), sunk) or sunk
    return found


def _past_boxes(leg: Leg, frame: Frame, share: float, widest: float) -> PastBoxes:
    """A function that bounds from below the gaps, in mm, from an envelope to boxes square to a frame.

    A box that lies wholly past an end is endlessly far off.
    """
    start = frame.local(leg.frame.origin)
    axis = frame.axes.dot(leg.skyward)
    normals, levels = leg.bounding_planes
    normals = normals.dot(frame.axes.T)
    flare = leg.spread * np.abs(axis)
    leans = np.abs(normals)

    def past_boxes(middles: Array, halves: Array) -> Array:
        offsets = middles - start
        s = axis.dot(offsets)
        aside = offsets - axis[:, None] * s
        off_axis = np.sqrt(np.einsum("ij,ij->j", aside, aside))
        # No point of a box is nearer to the axis than its shadow on the line from there to its middle.
        nearest = off_axis - np.einsum("ij,ij->j", np.abs(aside), halves) / (off_axis + _TINY)
        radii = leg.radii(np.minimum(np.maximum(s, leg.low), leg.high))
        growth = flare.dot(halves)
        left_out = np.logical_or.reduce(normals.dot(offsets) + leans.dot(halves) < levels)
        if widest < math.inf:
            left_out |= radii - growth > widest
        return np.where(left_out, math.inf, nearest - share * (radii + growth))

    return past_boxes
