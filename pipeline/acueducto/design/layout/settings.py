"""The part of a campaign that shapes its network, and no more: a change lays it out again."""

import math
from dataclasses import dataclass, field

from acueducto.campaign.model import Campaign
from acueducto.campaign.network import NetworkSettings
from acueducto.campaign.tanks import Tank
from acueducto.core.units import SECONDS_PER_DAY
from acueducto.demand.duty import Duty
from acueducto.design.layout.estimate import Loads
from acueducto.system.scheme import Scheme
from acueducto.words import Language

STORED_DAYS = 0.5  # generous: the tank is designed later, and must not come out deeper


@dataclass(frozen=True)
class LayoutSettings:
    network: NetworkSettings
    tanks: tuple[Tank, ...] = ()
    scheme: Scheme = field(default_factory=Scheme)
    main_lengths_m: dict[str, float | None] = field(default_factory=dict)  # as stated
    crs: str | None = None
    location: str | None = None
    language: Language = "es"
    tank_depth_m: float = 3.0  # of a tank that states neither depth nor volume
    loads: Loads = field(default_factory=Loads)
    most_shares: dict[str, float] = field(default_factory=dict)  # of the demand, by tank

    @classmethod
    def of(cls, campaign: Campaign, supply: Duty, loads: Loads) -> "LayoutSettings":
        lengths_m = {
            main.id: sum(section.length_m or 0.0 for section in main.sections) or None
            for main in campaign.mains
        }
        return cls(
            campaign.network.model_copy(update={"price_per_m": {}, "seed": 0, "effort": 1}),
            campaign.tanks,
            Scheme.of(campaign),
            lengths_m,
            campaign.crs,
            campaign.location,
            campaign.language,
            max(3.0, _cylinder_depth_m(supply.flows.average_m3s * SECONDS_PER_DAY * STORED_DAYS)),
            loads,
            supply.most_shares if len(campaign.tanks) > 1 else {},
        )

    def depth_m(self, tank: Tank) -> float:
        stated = _cylinder_depth_m(tank.volume_m3) if tank.volume_m3 else None
        return tank.water_depth_m or stated or self.tank_depth_m


def _cylinder_depth_m(volume_m3: float) -> float:
    """As deep as it is wide, to the next metre.

    >>> _cylinder_depth_m(34.91)
    4.0
    """
    return float(math.ceil(math.cbrt(4 * volume_m3 / math.pi)))
