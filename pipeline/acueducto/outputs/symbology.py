"""The colours of the maps, and what a map needs to know besides its layers."""

from dataclasses import dataclass, field

from acueducto.design.distribution.limits import NetworkLimits
from acueducto.words import Language, say

RED, DARK_RED, AMBER, MAGENTA = "#e01b24", "#7a0010", "#f5a300", "#c2189b"
INK, GREY, ORANGE, WATER, EARTH = "#1d2733", "#8b95a1", "#e8710a", "#0b7fc7", "#9c7a4a"
GREEN = "#1b7f5c"
STILL_LPS = 0.0005  # a smaller flow gets no arrow


@dataclass(frozen=True)
class PressureLimits:
    """Of served nodes, in metres. None where the norm sets no such limit."""

    min_m: float | None = None
    advised_m: float | None = None
    usual_m: float | None = None  # what the design aims for when the norm is silent
    max_m: float | None = None
    static_max_m: float | None = None


@dataclass(frozen=True)
class MapKey:
    """What a map needs to know besides its layers."""

    name: str = ""
    language: Language = "en"
    synthetic: bool = False
    limits: PressureLimits = field(default_factory=PressureLimits)

    def title(self, schematic: bool) -> str:
        """
        >>> MapKey("El Jícaro", "es", synthetic=True).title(schematic=True)
        'El Jícaro · datos sintéticos · esquema'
        """
        marks = {"layers.synthetic": self.synthetic, "layers.schematic": schematic}
        said = [say(key, self.language) for key, holds in marks.items() if holds]
        return " · ".join([self.name, *said])


def map_key_of(name: str, language: Language, synthetic: bool, limits: NetworkLimits) -> MapKey:
    rule = limits.rule("network.pressure_min")
    pressures = PressureLimits(
        rule.min if rule else None,
        rule.recommended_min if rule else None,
        None if rule else limits.min_pressure_m,
        limits.most("network.pressure_max", "m"),
        limits.most("network.static_pressure_max", "m"),
    )
    return MapKey(name, language, synthetic, pressures)
