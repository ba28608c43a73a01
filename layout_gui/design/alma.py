"""The ALMA cryostat: where its ten cartridges and windows are. Figures from ALMA Memo 362."""

import math
from typing import NamedTuple

CRYOSTAT_DIAMETER = 970.0  # mm
# The feeds look at a secondary this far above them, which ties the ray's tilt to its distance from the axis.
SECONDARY_HEIGHT = 5883.0  # mm
SECONDARY_DIAMETER = 750.0  # mm
POINTING_BUDGET = 6.0  # mrad
CARTRIDGE_BUDGET = 4.0  # mrad


class Band(NamedTuple):
    """One band's place in the cryostat. Lengths are in mm, and frequencies in GHz."""

    number: int
    frequencies: tuple[float, float, float]
    cartridge_diameter: float
    cartridge_radius: float  # from the cryostat's axis
    beam_radius: float  # likewise
    window: tuple[float, float]
    window_diameter: float

    @property
    def preset(self) -> str:
        """The name of the preset design for this band."""
        return f"alma-band-{self.number}"

    @property
    def cartridge(self) -> tuple[float, float]:
        """The x and y of the cartridge's centre in mm, which lies on the azimuth of its window."""
        share = self.cartridge_radius / math.hypot(*self.window)
        return self.window[0] * share, self.window[1] * share

    @property
    def window_x(self) -> float:
        """The window's x in the cartridge's own frame, in mm."""
        return round(math.hypot(*self.window) - self.cartridge_radius, 1)

    @property
    def tilt(self) -> float:
        """The chief ray's angle from the cryostat's axis, in degrees."""
        return math.degrees(math.atan(self.beam_radius / SECONDARY_HEIGHT))


BANDS = (
    Band(1, (31.3, 38, 45), 170, 295, 255, (-180.3, 180.3), 110),
    Band(2, (67, 78, 90), 170, 295, 255, (-180.3, -180.3), 92),
    Band(3, (84, 100, 116), 140, 335, 181, (54, -306), 70),
    Band(4, (125, 144, 163), 140, 335, 181, (54, 306), 66),
    Band(5, (163, 187, 211), 170, 295, 245, (173.2, -173.2), 66),
    Band(6, (211, 243, 275), 170, 295, 245, (173.2, 173.2), 50),
    Band(7, (275, 323, 370), 170, 150, 100, (100, 0), 40),
    Band(8, (385, 442, 500), 170, 150, 100, (0, -129.4), 35),
    Band(9, (602, 661, 720), 170, 150, 100, (0, 100), 20),
    Band(10, (787, 868, 950), 170, 150, 100, (-100, 0), 20),
)
