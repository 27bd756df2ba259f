"""What the norm asks of a network, as figures to design for."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from acueducto.core.norms import bound, bound_or
from acueducto.core.workings import Given
from acueducto.words import text
from acueducto_rules import Fact, Pack, Rule

if TYPE_CHECKING:  # `solve` draws its maps with these limits, and has no campaign
    from acueducto.campaign.model import Waiver

# Used only where the norm is silent, to design with; breaking one can only warn.
USUAL_MIN_PRESSURE_M = 10.0
USUAL_PRESSURE_MAX_M = 60.0
USUAL_MAX_VELOCITY_MS = 3.0
USUAL_HYDRANT_SPACING_M = 300.0
# Pressure is measured at the ground, and a pipe lies at least this deep. So a node that only
# carries water past, such as one at the foot of a ground tank, may read this much below zero.
BURIED_M = 0.5
# This little below zero is neither reported nor cured with a tower: an outlet stands higher.
LEVEL_M = 0.05


@dataclass(frozen=True)
class NetworkLimits:
    norm: Pack
    facts: dict[str, Fact | None]
    diameter_waived: bool = False  # then the norm's minimum is still checked, but not designed for

    @classmethod
    def of(
        cls, norm: Pack, facts: dict[str, Fact | None], waivers: Iterable["Waiver"]
    ) -> "NetworkLimits":
        waived = any(w.check == "network.diameter_min" and not w.subject for w in waivers)
        return cls(norm, facts, waived)

    def rule(self, rule_id: str) -> Rule | None:
        return self.norm.limit(rule_id, **self.facts)

    def least(self, rule_id: str, unit: str) -> float | None:
        found = bound(self.rule(rule_id), "min", unit)
        return found.value if found else None

    def most(self, rule_id: str, unit: str) -> float | None:
        found = bound(self.rule(rule_id), "max", unit)
        return found.value if found else None

    @property
    def min_pressure_m(self) -> float:
        least_m = self.least("network.pressure_min", "m")
        return USUAL_MIN_PRESSURE_M if least_m is None else least_m

    @property
    def static_rule(self) -> Rule | None:
        """A norm with a single maximum means it at rest too, when the pressure is highest."""
        return self.rule("network.static_pressure_max") or self.rule("network.pressure_max")

    @property
    def max_static_m(self) -> float:
        return bound_or(USUAL_PRESSURE_MAX_M, self.static_rule, "max", "m")

    @property
    def house_valve_m(self) -> float:
        """The setting of a reducing valve on a house's connection."""
        return float(round((self.min_pressure_m + self.max_static_m) / 2))

    @property
    def max_velocity_ms(self) -> float:
        return self.most("network.velocity_max", "m/s") or USUAL_MAX_VELOCITY_MS

    @property
    def min_diameter_mm(self) -> float | None:
        return None if self.diameter_waived else self.least("network.diameter_min", "mm")

    @property
    def hydrant_spacing_m(self) -> float:
        return self.most("network.hydrant_spacing", "m") or USUAL_HYDRANT_SPACING_M

    def given(self, rule_id: str, value: float, unit: str) -> Given:
        label, rule = text(f"distribution.limit.{rule_id.partition('.')[2]}"), self.rule(rule_id)
        if rule is None or value not in rule.bounds.values():
            return Given(label, value, unit, "assumed")
        return Given.from_rule(label, value, unit, rule)
