"""Draws docs/angles.png. Its rays are those that the program traces, so its signs are the program's.

python -m tests.manual.angles
"""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QGuiApplication, QImage, QPainter, QPen, QPolygonF

import layout_gui
from tests.helpers import ROOT

INK, BEAM, ANGLE, FAINT = "#1c2530", "#1673d8", "#c2410c", "#7b8794"
WIDTH, HEIGHT = 460, 330  # of one panel, in pixels
LEG = 150  # mm, and pixels
FOLDED, TOP = [0, 2], [0, 1]


def rays(axes, tilt=0, azimuth=0, bend=90, roll=0):
    """The incoming and the outgoing leg at one flat mirror, as a view with those axes shows them."""
    tables = {
        "name": "angles",
        "frequencies": [400],
        "telescope": {"secondary_diameter": 750, "focus_distance": 6000, "edge_taper": 12},
        "entry": {"x": 0, "z": 0, "tilt": tilt, "azimuth": azimuth},
        "element": [
            {"name": "M", "kind": "flat", "distance": LEG, "diameter": 50, "bend": bend, "roll": roll},
            {"name": "feed", "kind": "gaussian", "distance": LEG, "waist": 3},
        ],
    }
    places = layout_gui.analyse(layout_gui.from_dict(tables)).to_dict()["paths"][0]["positions"]
    mirror, feed = np.array(places["M"]), np.array(places["feed"])
    return complex(*mirror[axes]), complex(*(feed - mirror)[axes])


class Panel:
    """Its points are complex numbers, with the imaginary axis up."""

    def __init__(self, painter, column, row, origin, title, view, upright):
        self.painter, corner = painter, complex(column * WIDTH, -row * HEIGHT)
        self.origin = corner + origin
        self.text(WIDTH / 2 - 24j - origin, title, ANGLE)
        self.text(WIDTH / 2 - 48j - origin, view, FAINT)
        foot = 40 - 300j - origin
        for step, name in ((40, "x"), (40j, upright)):
            self.arrow(foot, foot + step, FAINT, 1.5)
            self.text(foot + 1.3 * step, name, FAINT)

    def pixel(self, point):
        return QPointF((self.origin + point).real, -(self.origin + point).imag)

    def text(self, point, words, colour=INK):
        self.painter.setPen(QColor(colour))
        box = QRectF(self.pixel(point - 220 + 20j), self.pixel(point + 220 - 20j))
        self.painter.drawText(box, Qt.AlignmentFlag.AlignCenter, words)

    def line(self, points, colour, width, style=Qt.PenStyle.SolidLine):
        self.painter.setPen(QPen(QColor(colour), width, style))
        self.painter.drawPolyline(QPolygonF([self.pixel(each) for each in points]))

    def arrow(self, start, end, colour=BEAM, width=2.5):
        back = 10 * (start - end) / abs(start - end)
        self.line([start, end], colour, width)
        self.line([end + back * (1 + 0.4j), end, end + back * (1 - 0.4j)], colour, width)

    def angle(self, zero, ray):
        arc = 85 * zero / abs(zero) * np.exp(1j * np.linspace(0, np.angle(ray / zero), 40))
        self.line(arc, ANGLE, 2)
        self.arrow(arc[-2], arc[-1], ANGLE, 2)

    def turned(self, zero, ray, key, words):
        self.line([0, zero], FAINT, 1.5, Qt.PenStyle.DashLine)
        self.text(zero + (55 if zero.real > 1 else -14j), f"{key} = 0", FAINT)
        self.arrow(0, ray)
        self.angle(zero, ray)
        self.text(ray + 62, words)


def draw(painter):
    panel = Panel(painter, 0, 0, 190 - 255j, "bend = 60", "Folded view", "z")
    incoming, outgoing = rays(FOLDED, bend=60)
    along = 45j * (outgoing - incoming) / abs(outgoing - incoming)
    panel.line([along - 4j, -along - 4j], INK, 6)
    panel.arrow(-incoming, 0)
    panel.arrow(0, outgoing)
    panel.angle(-incoming, outgoing)
    panel.text(-incoming + 14j, "from the sky")
    panel.text(outgoing + 55, "to the feed")

    panel = Panel(painter, 1, 0, 150 - 140j, "roll = 30", "From above, with the ray going down", "y")
    panel.turned(rays(TOP)[1], rays(TOP, roll=30)[1], "roll", "to the feed")
    panel.line([-7 - 7j, 7 + 7j, 0, 7 - 7j, -7 + 7j], BEAM, 2.5)
    panel.text(-20 + 26j, "ray into the page")

    panel = Panel(painter, 0, 1, 190 - 105j, "tilt = 30", "Folded view", "z")
    panel.turned(rays(FOLDED)[0], rays(FOLDED, tilt=30)[0], "tilt", "incoming ray")
    panel.text(14j, "entry")

    panel = Panel(painter, 1, 1, 150 - 220j, "azimuth = 30", "From above, with a tilt of 90", "y")
    panel.turned(rays(TOP, tilt=90)[0], rays(TOP, tilt=90, azimuth=30)[0], "azimuth", "incoming ray")
    panel.text(-30, "entry")


if __name__ == "__main__":
    application = QGuiApplication(["angles", "-platform", "offscreen"])
    image = QImage(2 * WIDTH, 2 * HEIGHT, QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    with QPainter(image) as canvas:
        canvas.setRenderHint(QPainter.RenderHint.Antialiasing)
        font = canvas.font()
        font.setPixelSize(16)
        canvas.setFont(font)
        draw(canvas)
    image.save(str(ROOT / "docs" / "angles.png"))
