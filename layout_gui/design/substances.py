"""The keys that say what a part is made of."""

from typing import Any

from layout_gui.design.keys import Named, key, number, record_type
from layout_gui.optics.contraction import METALS
from layout_gui.optics.dielectrics import MATERIALS, Material

_OTHER_NAMES = {
    "crystal quartz": "quartz",
    "polyethylene": "HDPE",
    "pp": "polypropylene",
    "si": "silicon",
    "teflon": "PTFE",
}


def material_key(help: str, default: str | None = None) -> Any:
    """A key that names one of the listed dielectrics."""
    return key("choice", help, default, choices=tuple(MATERIALS), aliases=tuple(_OTHER_NAMES.items()))


@record_type
class Transparent(Named):
    """A part with a dielectric: a listed material, figures of its own, or a mixture of the two."""

    material: str | None = material_key("What it is made of; or give index and loss_tangent")
    index: float | None = number("Refractive index; by default the material's", "", 1.001, 100, None)
    loss_tangent: float | None = number("tan δ; by default the material's", "", 0, 1, None)
    matched: bool = key("flag", "Its faces are coated or grooved, and so reflect nothing", True)

    def check(self) -> None:
        if self.material is None and (self.index is None) != (self.loss_tangent is None):
            raise self.refusal("without a material, give both index and loss_tangent")

    @property
    def is_filled(self) -> bool:
        """Whether it has a dielectric at all. An open hole has none."""
        return self.material is not None or self.index is not None

    @property
    def substance(self) -> Material:
        """Its material, with its own index and loss tangent in place of the listed ones."""
        index, loss_tangent = MATERIALS[self.material] if self.material else (1.0, 0.0)
        return Material(self.index or index, loss_tangent if self.loss_tangent is None else self.loss_tangent)

    @property
    def substance_name(self) -> str:
        return self.material or f"dielectric of index {self.index:g}"

    @property
    def substance_defaults(self) -> dict[str, float]:
        """The index and the loss tangent that are in use, by key."""
        return dict(zip(("index", "loss_tangent"), self.substance, strict=True)) if self.is_filled else {}


def metal_key(help: str, default: str | None = None) -> Any:
    """A key that names one of the listed metals."""
    others = {"aluminum": "aluminium", "al": "aluminium", "cu": "copper", "stainless steel": "stainless"}
    return key("choice", help, default, choices=METALS, aliases=tuple(others.items()))


def contraction_key(help: str) -> Any:
    """An optional key for a thermal contraction, in per cent."""
    return number(help, "%", 0, 10, None)


@record_type
class Metallic(Named):
    """A part that may name its own metal."""

    metal: str | None = metal_key("What it is made of; by default the design's")
