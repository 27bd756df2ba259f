"""What a network is designed for."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from acueducto.campaign.network import NetworkSettings
from acueducto.campaign.tanks import Tank
from acueducto.design.distribution.ground import NetworkGround
from acueducto.design.distribution.limits import NetworkLimits
from acueducto.design.taps.rule import TapRule
from acueducto.hydraulics.friction import Friction
from acueducto.materials.pipes import Catalogs
from acueducto.system.flows import DesignFlows


@dataclass(frozen=True)
class NetworkInputs:
    """All that a network is designed for, besides its own shape."""

    peak_m3s: dict[str, float]  # by node
    demand: DesignFlows
    tanks: tuple[Tank, ...]
    depths_m: Mapping[str, float]  # of water, by tank
    catalogs: Catalogs
    settings: NetworkSettings
    friction: Friction
    limits: NetworkLimits
    # The campaign's own pipes, each with the catalogue that its row names, if any.
    stated: Mapping[str, str | None]
    transit: tuple[str, ...] = ()  # nodes that by design only carry water past
    ground: NetworkGround = field(default_factory=NetworkGround)
    houses_by_pipe: Mapping[str, float] = field(default_factory=dict)
    taps: TapRule = field(default_factory=TapRule)
    unheld: tuple[str, ...] = ()  # nodes whose houses are held to the pressures in their place
