"""Head loss in a full pipe. Every diameter is the inner one."""

import math
from dataclasses import dataclass
from typing import Literal

from acueducto.core.units import GRAVITY

HAZEN_EXPONENT = 1.852
LAMINAR_REYNOLDS = 2000.0
TURBULENT_REYNOLDS = 4000.0


@dataclass(frozen=True)
class Friction:
    """The friction formula that a design uses, and the water that it carries."""

    formula: Literal["hazen-williams", "darcy-weisbach"] = "hazen-williams"
    temperature_c: float = 20.0

    @property
    def viscosity_m2s(self) -> float:
        return kinematic_viscosity_m2s(self.temperature_c)

    def loss_m(
        self,
        flow_m3s: float,
        length_m: float,
        inner_m: float,
        hazen_c: float | None,
        roughness_mm: float | None,
    ) -> float:
        """Friction loss, with the sign of the flow. Only this formula's coefficient is needed."""
        if self.formula == "hazen-williams":
            assert hazen_c is not None
            return hazen_williams_m(flow_m3s, length_m, inner_m, hazen_c)
        assert roughness_mm is not None
        return darcy_weisbach_m(flow_m3s, length_m, inner_m, roughness_mm, self.viscosity_m2s)


def kinematic_viscosity_m2s(temperature_c: float) -> float:
    """Poiseuille's fit, 1.78e-6 / (1 + 0.0337 T + 0.000221 T²), for water from 0 to 60 °C.

    >>> f"{kinematic_viscosity_m2s(26):.1e}"
    '8.8e-07'
    """
    return 1.78e-6 / (1 + 0.0337 * temperature_c + 0.000221 * temperature_c**2)


def velocity_ms(flow_m3s: float, inner_m: float) -> float:
    """Mean velocity, 4Q / (π D²), with the sign of the flow."""
    return 4 * flow_m3s / (math.pi * inner_m**2)


def hazen_williams_m(flow_m3s: float, length_m: float, inner_m: float, hazen_c: float) -> float:
    """h = 10.667 L Q^1.852 / (C^1.852 D^4.871), with the sign of the flow."""
    loss = 10.667 * length_m * math.pow(abs(flow_m3s) / hazen_c, HAZEN_EXPONENT) / inner_m**4.871
    return math.copysign(loss, flow_m3s)


def darcy_weisbach_m(
    flow_m3s: float, length_m: float, inner_m: float, roughness_mm: float, viscosity_m2s: float
) -> float:
    """h = f (L/D) v²/2g, with the sign of the flow."""
    if flow_m3s == 0:
        return 0.0
    reynolds = abs(velocity_ms(flow_m3s, inner_m)) * inner_m / viscosity_m2s
    factor = friction_factor(reynolds, roughness_mm / 1000 / inner_m)
    return minor_loss_m(flow_m3s, inner_m, factor * length_m / inner_m)


def minor_loss_m(flow_m3s: float, inner_m: float, minor_k: float) -> float:
    """h = K v²/2g, with the sign of the flow."""
    velocity = velocity_ms(flow_m3s, inner_m)
    return minor_k * velocity * abs(velocity) / (2 * GRAVITY)


def friction_factor(reynolds: float, relative_roughness: float) -> float:
    """Darcy's f: 64/Re when laminar, Colebrook-White when turbulent.

    Between Re 2,000 and 4,000 the two are joined by a straight line, because a jump in f can leave
    a loop with no flow that balances it. Moody's chart gives:

    >>> round(friction_factor(1e5, 1e-4), 4)
    0.0185
    """
    if reynolds <= LAMINAR_REYNOLDS:
        return 64 / reynolds
    turbulent = _colebrook(max(reynolds, TURBULENT_REYNOLDS), relative_roughness)
    share = min(1.0, (reynolds - LAMINAR_REYNOLDS) / (TURBULENT_REYNOLDS - LAMINAR_REYNOLDS))
    return share * turbulent + (1 - share) * 64 / LAMINAR_REYNOLDS


def _colebrook(reynolds: float, relative_roughness: float) -> float:
    inverse_root, previous = 7.0, 0.0
    while abs(inverse_root - previous) > 1e-12:
        previous = inverse_root
        inverse_root = -2 * math.log10(relative_roughness / 3.7 + 2.51 * previous / reynolds)
    return 1 / inverse_root**2
