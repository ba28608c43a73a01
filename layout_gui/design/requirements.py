"""The limits that a designer sets on a receiver's figures. They hold across the whole band."""

from typing import Any

from layout_gui.design.keys import LOST_SHARE, SHARE, Record, keys_of, number, record_type

REQUIREMENTS = "[requirements]"


def _share(help: str, notation: str = SHARE) -> Any:
    return number(help, "", 0, 1, None, notation=notation)


@record_type
class Requirements(Record):
    """The limits of a design, or of one branch. A key of the branch's own replaces the design's."""

    table = "requirements"

    cross_polar: float | None = _share("At most this share of the power on the secondary is cross-polar")
    aperture_efficiency: float | None = _share("At least this, by physical optics")
    loss: float | None = _share("At most this share is lost, besides a splitter's own share", LOST_SHARE)
    noise: float | None = number("At most this much noise is added", "K", 0, 1e6, None)
    beam_squint: float | None = _share("At most this share of the beam's width")

    @property
    def stated(self) -> dict[str, float]:
        """The limits that are set, by key."""
        limits = {name: getattr(self, name) for name in keys_of(Requirements)}
        return {name: limit for name, limit in limits.items() if limit is not None}
