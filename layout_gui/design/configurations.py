"""Named alternatives within one design. Edits go to the live one, so stepping through them loses nothing."""

from dataclasses import replace

from layout_gui.design.keys import DesignError, suggestion
from layout_gui.design.model import Configuration, Design

FIRST_NAME = "Baseline"


def live_name(design: Design) -> str | None:
    """The name of the configuration that is being edited, or None if the design has none."""
    return next((item.name for item in design.configurations if item.design is None), None)


def title(design: Design) -> str:
    """The design's name, with that of its live configuration if it has several."""
    return f"{design.name}: {live_name(design)}" if len(design.configurations) > 1 else design.name


def _alone(design: Design) -> Design:
    """The design as a configuration stores it: without the other configurations or its file's text."""
    return replace(design, configurations=(), text="")


def add(design: Design, name: str) -> Design:
    """Keep the live design under its name, and carry on with a copy of it under a new one."""
    listed = design.configurations or (Configuration(name="Original" if name == FIRST_NAME else FIRST_NAME),)
    kept = tuple(item if item.design else replace(item, design=_alone(design)) for item in listed)
    return replace(design, configurations=(*kept, Configuration(name=name)))


def switch(design: Design, name: str) -> Design:
    """Make another configuration the live one."""
    chosen = next((item for item in design.configurations if item.name == name), None)
    if chosen is None:
        names = [item.name for item in design.configurations]
        hint = suggestion(name, names) if names else "this design has none"
        raise DesignError(f"there is no configuration '{name}'; {hint}")
    if chosen.design is None:
        return design
    listed = []
    for item in design.configurations:
        stored = None if item is chosen else (item.design or _alone(design))
        listed.append(replace(item, design=stored))
    return replace(chosen.design, configurations=tuple(listed), text=design.text)


def neighbour(design: Design, step: int) -> str:
    """The name of the configuration so many places on from the live one, going round."""
    if len(design.configurations) < 2:
        raise DesignError("this design has no other configuration")
    names = [item.name for item in design.configurations]
    return names[(names.index(live_name(design) or "") + step) % len(names)]


def rename(design: Design, name: str) -> Design:
    """Rename the live configuration."""
    listed = tuple(item if item.design else replace(item, name=name) for item in design.configurations)
    return replace(design, configurations=listed or (Configuration(name=name),))


def remove_live(design: Design) -> Design:
    """Drop the live configuration, and show the one before it."""
    name = live_name(design)
    shown = switch(design, neighbour(design, -1))
    return replace(shown, configurations=tuple(item for item in shown.configurations if item.name != name))
