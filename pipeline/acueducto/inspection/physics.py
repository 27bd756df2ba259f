"""The inspection's own friction, written apart from `hydraulics.friction` on purpose."""

import math
from dataclasses import dataclass

_G = 9.81
# How far its figure may be from the design's: rounded constants, or Haaland against Colebrook.
_SHARE = {"hazen-williams": 0.02, "darcy-weisbach": 0.06}
_TRANSITION_SHARE = 0.5  # every solver bridges laminar and turbulent flow in its own way
_SLACK_M = 0.02


@dataclass(frozen=True)
class Water:
    formula: str
    temperature_c: float

    def loss_m(
        self, flow_m3s: float, length_m: float, bore: "Bore", minor_k: float = 0.0
    ) -> tuple[float, float]:
        """The head lost, and the margin within which another method may differ.

        >>> round(Water("hazen-williams", 20).loss_m(0.01, 1000, Bore(0.1, 150, None))[0], 1)
        14.6
        """
        speed_ms, share = abs(flow_m3s) / (math.pi * bore.metres**2 / 4), _SHARE[self.formula]
        if not speed_ms:
            return 0.0, _SLACK_M
        if self.formula == "hazen-williams":  # in the form v = 0.849 C R^0.63 S^0.54
            slope = (
                speed_ms / (0.849 * (bore.hazen_c or math.nan) * (bore.metres / 4) ** 0.63)
            ) ** (1 / 0.54)
        else:
            reynolds = speed_ms * bore.metres / self._viscosity_m2s
            share = _TRANSITION_SHARE if 1800 < reynolds < 4400 else share
            slope = _darcy_f(reynolds, (bore.roughness_mm or 0.0) / 1000 / bore.metres)
            slope *= speed_ms**2 / (2 * _G * bore.metres)
        loss_m = slope * length_m + minor_k * speed_ms**2 / (2 * _G)
        return loss_m, _SLACK_M + share * loss_m

    @property
    def _viscosity_m2s(self) -> float:
        """Vogel's equation, as recalled."""
        return 2.414e-8 * math.pow(10, 247.8 / (self.temperature_c + 133.15))


@dataclass(frozen=True)
class Bore:
    metres: float
    hazen_c: float | None
    roughness_mm: float | None


def _darcy_f(reynolds: float, relative_roughness: float) -> float:
    """Poiseuille, or Haaland (1983), as recalled."""
    if reynolds < 2600:
        return 64 / reynolds
    return (-1.8 * math.log10((relative_roughness / 3.7) ** 1.11 + 6.9 / reynolds)) ** -2
