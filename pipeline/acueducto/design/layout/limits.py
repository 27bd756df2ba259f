"""What the norm and the settings ask of a network that is laid out."""

import math
from dataclasses import dataclass

from acueducto.campaign.network import NetworkSettings
from acueducto.core.norms import Side, bound
from acueducto.core.workings import Given
from acueducto.design.distribution.limits import USUAL_MIN_PRESSURE_M, USUAL_PRESSURE_MAX_M
from acueducto.design.layout.pipe_kinds import USUAL_CATALOG
from acueducto.materials.pipes import Catalogs
from acueducto.words import text
from acueducto_rules import Fact, Pack, Rule

# Where the norm is silent.
USUAL_SPACING_M = 250.0

LEAST_FRICTION_M = 2.0  # of head to spare at a household, or no diameter would do
MARGIN_M = 1.0  # under the highest pressure, since the tank's levels are not designed yet
# What things cost in choosing a layout, in metres of pipe laid. A village cannot maintain valves.
BREAK_M = {"break_box": 120.0, "reducing_valve": 400.0}
HOUSE_VALVE_M = 250.0
TOWER_M = 100.0  # each metre of it
NEVER_M = 1e4  # for what is done only if nothing else can be


@dataclass(frozen=True)
class ZoneLimits:
    pressure_min_m: float = USUAL_MIN_PRESSURE_M
    pressure_max_m: float = USUAL_PRESSURE_MAX_M
    spacing_m: float = USUAL_SPACING_M
    perimeter_min_m: float | None = None
    perimeter_max_m: float | None = None
    givens: tuple[Given, ...] = ()
    rating_m: float = math.inf  # of the usual pipe

    @property
    def friction_m(self) -> float:
        """The head set aside in each zone for friction: a fifth of the range, 2 to 8 m."""
        return min(max((self.pressure_max_m - self.pressure_min_m) / 5, LEAST_FRICTION_M), 8.0)

    @property
    def supply_m(self) -> float:
        """How far a zone's head stands above its highest ground."""
        return self.pressure_min_m + self.friction_m

    def lowest_m(self, head_m: float) -> float:
        """The ground at which a zone with this head ends."""
        return head_m - self.pressure_max_m + MARGIN_M


def limits_of(
    norm: Pack, settings: NetworkSettings, catalogs: Catalogs, facts: dict[str, Fact | None]
) -> ZoneLimits:
    """The strictest bounds, recommended ones too; no zone is deeper than the pipe's rating."""
    low = _bound("pressure_min", "min", norm.limit("network.pressure_min", **facts))
    low = low or _assumed("pressure_min", USUAL_MIN_PRESSURE_M)
    highs = [
        _bound("pressure_max", "max", norm.limit("network.static_pressure_max", **facts)),
        _bound("pressure_max", "max", norm.limit("network.pressure_max", **facts)),
    ]
    if not any(highs):
        highs.append(_assumed("pressure_max", USUAL_PRESSURE_MAX_M))
    sizes = catalogs.sizes(settings.catalog or USUAL_CATALOG)
    highs += [_assumed("pressure_max", size.rating_m) for size in sizes if size.rating_m]
    high = min(filter(None, highs), key=lambda found: found[0])
    spacing = _bound("spacing", "max", norm.limit("network.node_spacing"))
    spacing = spacing or _assumed("spacing", USUAL_SPACING_M)
    perimeter = norm.limit("network.loop_perimeter") if settings.layout == "looped" else None
    shortest = _bound("perimeter_min", "min", perimeter)
    longest = _bound("perimeter_max", "max", perimeter)
    return ZoneLimits(
        low[0],
        high[0],
        spacing[0],
        shortest[0] if shortest else None,
        longest[0] if longest else None,
        tuple(found[1] for found in (low, high, spacing, shortest, longest) if found),
        min((size.rating_m for size in sizes if size.rating_m), default=math.inf),
    )


def _bound(label: str, side: Side, rule: Rule | None) -> tuple[float, Given] | None:
    found = bound(rule, side, "m")
    return (found.value, found.given(text(f"layout.given.{label}"))) if found else None


def _assumed(label: str, value: float) -> tuple[float, Given]:
    return value, Given(text(f"layout.given.{label}"), value, "m", "assumed")
