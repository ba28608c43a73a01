"""The colours of the light and the dark theme."""

from typing import NamedTuple


class Theme(NamedTuple):
    """The colours of a theme, each as "#rrggbb". `paths` has those of the beams."""

    window: str
    canvas: str
    stripe: str
    rule: str
    text: str
    faint: str
    accent: str
    selected: str
    good: str
    warning: str
    error: str
    metal: str
    plate: str
    brass: str
    glass: str
    keepout: str
    paths: tuple[str, ...]

    def status(self, status: str) -> str:
        """The colour of a status, which is faint for a neutral one."""
        return {"good": self.good, "warning": self.warning, "error": self.error}.get(status, self.faint)


LIGHT = Theme(
    window="#eff1f4", canvas="#ffffff", stripe="#f5f7f9", rule="#d5dae1",
    text="#1b2430", faint="#5d6977", accent="#0b63ce", selected="#d3e5fb",
    good="#1a7f45", warning="#a85f00", error="#c9252d",
    metal="#7b8694", plate="#bcc4ce", brass="#d9a036", glass="#6cc3d5", keepout="#b0569f",
    paths=("#1873dc", "#0d9485", "#8250df", "#c2571a"),
)  # fmt: skip
DARK = Theme(
    window="#23272e", canvas="#15181d", stripe="#1b1f25", rule="#39404a",
    text="#e4e8ee", faint="#9ba6b4", accent="#62adff", selected="#24466e",
    good="#56c987", warning="#f2b141", error="#ff6b6b",
    metal="#8b96a5", plate="#4d5663", brass="#d9a036", glass="#5fb4c6", keepout="#d989c9",
    paths=("#4da3ff", "#35c9b5", "#b392f5", "#f08c52"),
)  # fmt: skip
