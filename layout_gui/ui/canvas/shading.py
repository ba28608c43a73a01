"""Shades things with OpenGL, into a picture. The window itself uses none, and so works without it."""

import itertools
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QSize
from PySide6.QtGui import QColor, QImage, QMatrix4x4, QOffscreenSurface, QOpenGLContext, QPainter, QVector4D
from PySide6.QtOpenGL import (
    QOpenGLBuffer,
    QOpenGLFramebufferObject,
    QOpenGLFramebufferObjectFormat,
    QOpenGLShader,
    QOpenGLShaderProgram,
)
from shiboken6 import VoidPtr

from layout_gui.drawing.primitives import Bounds
from layout_gui.drawing.three_d.space import Cutaway, ShadedBody
from layout_gui.drawing.three_d.vertex_buffers import VertexBuffer
from layout_gui.geometry.vectors import Array
from layout_gui.geometry.views import View
from layout_gui.runtime.heap import release_freed_memory

# OpenGL's own constants, which PySide does not name.
_TRIANGLES = 0x4
_FLOAT = 0x1406
_UNSIGNED_INT = 0x1405
_DEPTH_TEST = 0xB71
_BLEND = 0xBE2
_COLOUR_AND_DEPTH = 0x4100
_ZERO = 0
_ONE = 1
_SOURCE_ALPHA = 0x302
_ONE_LESS_SOURCE_ALPHA = 0x303

_WORD = 4  # bytes of a float or an index in a buffer
_SMOOTH_SAMPLES = 4  # per pixel
_BATCH = 3 * 8192  # corners; a software driver keeps all that it is given until it is made to finish
_TILE = 2048  # pixels; every driver can make a picture this large
_ATTRIBUTES = (("place", 0, 3), ("normal", 3, 3), ("marked", 6, 1))  # with the start and size of each

_VERTEX = """
attribute highp vec3 place; attribute mediump vec3 normal; attribute mediump float marked;
uniform highp mat4 projection; uniform highp mat4 turn; uniform highp vec4 cut;
varying mediump vec3 facing; varying highp float beyond; varying mediump float shine;
void main() {
    gl_Position = projection * vec4(place, 1.0);
    facing = (turn * vec4(normal, 0.0)).xyz;
    beyond = dot(cut, vec4(place, 1.0));
    shine = marked;
}"""
_FRAGMENT = """
uniform mediump vec4 colour, face, inside, manner;
varying mediump vec3 facing; varying highp float beyond; varying mediump float shine;
void main() {
    if (beyond > 0.0) discard;
    mediump vec3 n = normalize(gl_FrontFacing ? facing : -facing);
    mediump float light = 0.5 + 0.42 * max(dot(n, vec3(-0.45, 0.6, 0.66)), 0.0) + 0.22 * abs(n.z);
    mediump float gleam = pow(max(dot(n, vec3(-0.25, 0.33, 0.91)), 0.0), 28.0) * (0.08 + 0.3 * shine);
    mediump vec3 lit = mix(colour.rgb, face.rgb, shine) * light + gleam;
    mediump float opacity = colour.a * (1.0 + manner.y * pow(1.0 - abs(n.z), 2.0));
    gl_FragColor = vec4(mix(colour.rgb, lit, manner.x), min(opacity, 1.0));
    if (!gl_FrontFacing && inside.a > 0.0) gl_FragColor = inside;
}"""


class Paint(NamedTuple):
    """How a thing is shaded."""

    colour: QColor  # one that is not opaque is laid over the rest
    face: QColor | None = None  # of a mirror
    inside: QColor | None = None  # where a cut shows it
    lighting: float = 1.0  # 0 for a flat colour, 1 for a fully lit one
    edges: float = 0.0  # how much denser it is where it turns away
    through: bool = False  # nothing hides it


class Camera(NamedTuple):
    """An orthographic camera: its direction, what it frames in mm, and the plane that cuts walls away."""

    view: View
    bounds: Bounds
    reach: float  # nothing lies further than this from the origin
    cut: Cutaway | None


class NoOpenGL(Exception):
    """Raised where the system has no OpenGL 2. Its message can be shown to the user."""


@cache
def shader() -> "Shader":
    """The program's one shader. Raises `NoOpenGL`."""
    return Shader()


class Shader:
    """An off-screen OpenGL context, with the shader program and the uploaded vertex buffers."""

    def __init__(self) -> None:
        self.context = QOpenGLContext()
        self.surface = QOffscreenSurface()
        self.surface.create()
        if not (self.context.create() and self.context.makeCurrent(self.surface)):
            raise NoOpenGL("this system has no OpenGL")
        self.gl = self.context.functions()
        self.program = QOpenGLShaderProgram()
        stage = QOpenGLShader.ShaderTypeBit
        built = all(
            self.program.addShaderFromSourceCode(kind, source)
            for kind, source in ((stage.Vertex, _VERTEX), (stage.Fragment, _FRAGMENT))
        )
        if not (built and self.program.link() and QOpenGLFramebufferObject.hasOpenGLFramebufferObjects()):
            raise NoOpenGL("this system's OpenGL is older than version 2")
        self._buffers: dict[VertexBuffer, list[QOpenGLBuffer]] = {}
        self._rough: QOpenGLFramebufferObject | None = None

    def render(
        self,
        things: Sequence[tuple[ShadedBody, Paint]],
        camera: Camera,
        size: QSize,
        paper: QColor,
        smooth: bool,
    ) -> QImage:
        """An image of the things on a background of `paper`, antialiased if `smooth`."""
        self.context.makeCurrent(self.surface)
        is_small = max(size.width(), size.height()) <= _TILE
        image = (self._tile if is_small else self._tiled)(things, camera, size, paper, smooth)
        if smooth:
            release_freed_memory()
        return image

    def _tiled(
        self,
        things: Sequence[tuple[ShadedBody, Paint]],
        camera: Camera,
        size: QSize,
        paper: QColor,
        smooth: bool,
    ) -> QImage:
        """An image too large for one framebuffer, put together from tiles."""
        whole = QImage(size, QImage.Format.Format_RGB32)
        left, bottom, right, top = camera.bounds
        pixel_width, pixel_height = (right - left) / size.width(), (top - bottom) / size.height()
        with QPainter(whole) as painter:
            for x, y in itertools.product(range(0, size.width(), _TILE), range(0, size.height(), _TILE)):
                part = (
                    left + x * pixel_width,
                    top - (y + _TILE) * pixel_height,
                    left + (x + _TILE) * pixel_width,
                    top - y * pixel_height,
                )
                tile = self._tile(things, camera._replace(bounds=part), QSize(_TILE, _TILE), paper, smooth)
                painter.drawImage(x, y, tile)
        return whole

    def keep_only(self, things: Sequence[ShadedBody]) -> None:
        """Free the vertex buffers that none of these things uses."""
        self.context.makeCurrent(self.surface)
        for key in self._buffers.keys() - {thing.vertex_buffer for thing in things}:
            for buffer in self._buffers.pop(key):
                buffer.destroy()

    def _target(self, size: QSize, smooth: bool) -> QOpenGLFramebufferObject:
        """A framebuffer to draw into.

        A smooth one is four times as large and serves a picture at rest, so it is not kept.
        """
        if not smooth and self._rough and self._rough.size() == size:
            return self._rough
        self._rough = None
        form = QOpenGLFramebufferObjectFormat()
        form.setAttachment(QOpenGLFramebufferObject.Attachment.CombinedDepthStencil)
        form.setSamples(_SMOOTH_SAMPLES if smooth else 0)
        target = QOpenGLFramebufferObject(size, form)
        self._rough = None if smooth else target
        return target

    def _tile(
        self,
        things: Sequence[tuple[ShadedBody, Paint]],
        camera: Camera,
        size: QSize,
        paper: QColor,
        smooth: bool,
    ) -> QImage:
        """An image of one framebuffer. Opaque things are drawn first, and what nothing hides last."""
        gl, target = self.gl, self._target(size, smooth)
        target.bind()
        gl.glViewport(0, 0, size.width(), size.height())
        gl.glDepthMask(True)
        gl.glClearColor(paper.redF(), paper.greenF(), paper.blueF(), 1)
        gl.glClear(_COLOUR_AND_DEPTH)
        gl.glEnable(_DEPTH_TEST)
        gl.glDisable(_BLEND)
        gl.glBlendFuncSeparate(_SOURCE_ALPHA, _ONE_LESS_SOURCE_ALPHA, _ZERO, _ONE)
        self.program.bind()
        for thing, paint in sorted(things, key=lambda each: (each[1].colour.alpha() < 255, each[1].through)):
            if paint.colour.alpha() < 255:
                gl.glEnable(_BLEND)
                gl.glDepthMask(False)
            if paint.through:
                gl.glDisable(_DEPTH_TEST)
            self._draw(thing, paint, camera)
        image = target.toImage()
        target.release()
        return image

    def _draw(self, thing: ShadedBody, paint: Paint, camera: Camera) -> None:
        self._set_uniforms(thing, paint, camera)
        self._draw_triangles(thing.vertex_buffer)

    def _set_uniforms(self, thing: ShadedBody, paint: Paint, camera: Camera) -> None:
        program = self.program
        placing = np.eye(4)  # from the thing's frame to the design's
        turn = np.eye(4)  # from the design's frame to the camera's
        if thing.frame:
            placing[:3] = np.hstack((thing.frame.axes.T, thing.frame.origin))
        turn[:3, :3] = camera.view.right, camera.view.up, camera.view.toward
        left, bottom, right, top = camera.bounds
        projection = np.diag((2 / (right - left), 2 / (top - bottom), -1 / camera.reach, 1))
        projection[:2, 3] = (left + right) / (left - right), (bottom + top) / (bottom - top)
        cut = camera.cut if thing.cut else None
        for name, value in {
            "projection": QMatrix4x4((projection @ turn @ placing).ravel().tolist()),
            "turn": QMatrix4x4((turn @ placing).ravel().tolist()),
            "cut": QVector4D(*(((*cut.normal, -cut.level) @ placing).tolist() if cut else (0, 0, 0, -1))),
            "colour": paint.colour,
            "face": paint.face or paint.colour,
            "inside": paint.inside if paint.inside and cut and thing.solid else QColor(0, 0, 0, 0),
            "manner": QVector4D(paint.lighting, paint.edges, 0, 0),
        }.items():
            program.setUniformValue(program.uniformLocation(name), value)

    def _draw_triangles(self, vertex_buffer: VertexBuffer) -> None:
        program = self.program
        self._bind(vertex_buffer)
        for name, start, count in _ATTRIBUTES:
            place = program.attributeLocation(name)
            program.enableAttributeArray(place)
            program.setAttributeBuffer(place, _FLOAT, _WORD * start, count, vertex_buffer.corners.strides[0])
        total = len(vertex_buffer.indices)
        for start in range(0, total, _BATCH):
            if start:
                self.gl.glFinish()
            offset: Any = VoidPtr(_WORD * start)
            self.gl.glDrawElements(_TRIANGLES, min(_BATCH, total - start), _UNSIGNED_INT, offset)

    def _bind(self, vertex_buffer: VertexBuffer) -> None:
        if vertex_buffer not in self._buffers:
            kinds = QOpenGLBuffer.Type.VertexBuffer, QOpenGLBuffer.Type.IndexBuffer
            self._buffers[vertex_buffer] = list(
                map(_buffer, kinds, (vertex_buffer.corners, vertex_buffer.indices))
            )
        for buffer in self._buffers[vertex_buffer]:
            buffer.bind()


def _buffer(kind: QOpenGLBuffer.Type, values: Array) -> QOpenGLBuffer:
    buffer = QOpenGLBuffer(kind)
    buffer.create()
    buffer.bind()
    buffer.allocate(values.data, values.nbytes)  # type: ignore[call-overload]
    return buffer
