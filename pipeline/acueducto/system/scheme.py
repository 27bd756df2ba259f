"""The facilities of a system and the conveyances between them.

Topology only: no level, flow or size. So a stage that is bound to the scheme is not worked out
again when one of those changes.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from graphlib import TopologicalSorter
from typing import Literal, TypeAlias

from acueducto.campaign.mains import Main, MainKind
from acueducto.campaign.model import Campaign

FacilityKind: TypeAlias = Literal[
    "well", "spring", "river", "connection", "tank", "junction_box", "splitter_box", "plant"
]
SOURCE_KINDS: tuple[FacilityKind, ...] = ("well", "spring", "river", "connection")
BOX_KINDS: dict[str, FacilityKind] = {"junction": "junction_box", "splitter": "splitter_box"}
SupplyKind: TypeAlias = Literal["pumped", "gravity"]


@dataclass(frozen=True)
class Facility:
    id: str
    kind: FacilityKind


@dataclass(frozen=True)
class Conveyance:
    """A main, as the facilities at its ends know it."""

    id: str
    kind: MainKind
    from_id: str
    to_id: str


@dataclass(frozen=True)
class Scheme:
    """
    >>> places = Facility("river", "river"), Facility("well", "well"), Facility("tank", "tank")
    >>> scheme = Scheme(places, (Conveyance("rising", "pumped", "well", "tank"),))
    >>> scheme.sources_in_use, scheme.idle_sources, scheme.supply_kind("tank")
    (('well',), ('river',), 'pumped')
    """

    facilities: tuple[Facility, ...] = ()
    conveyances: tuple[Conveyance, ...] = ()

    @classmethod
    def of(cls, campaign: Campaign) -> "Scheme":
        sources = (Facility(source.id, source.kind) for source in campaign.sources)
        tanks = (Facility(tank.id, "tank") for tank in campaign.tanks)
        boxes = (Facility(box.id, BOX_KINDS[box.kind]) for box in campaign.boxes)
        plants = (Facility(plant.id, "plant") for plant in campaign.plants if not plant.source)
        return cls((*sources, *boxes, *plants, *tanks)).with_mains(campaign.mains)

    def with_mains(self, mains: Iterable[Main]) -> "Scheme":
        """The same facilities joined otherwise, as in an alternative."""
        joins = (Conveyance(main.id, main.kind, main.from_id, main.to_id) for main in mains)
        return replace(self, conveyances=tuple(joins))

    @property
    def sources(self) -> tuple[str, ...]:
        return tuple(place.id for place in self.facilities if place.kind in SOURCE_KINDS)

    @property
    def tanks(self) -> tuple[str, ...]:
        return tuple(place.id for place in self.facilities if place.kind == "tank")

    @property
    def boxes(self) -> tuple[str, ...]:
        return tuple(place.id for place in self.facilities if place.kind in BOX_KINDS.values())

    @property
    def plants(self) -> tuple[str, ...]:
        """Those with a site of their own. Any other stands on its source's main."""
        return tuple(place.id for place in self.facilities if place.kind == "plant")

    def leads_to_plant(self, facility: str) -> bool:
        """Whether all the water that mains take from it passes one of those."""
        onward = self.out_of(facility)
        return facility in self.plants or (
            bool(onward) and all(self.leads_to_plant(main.to_id) for main in onward)
        )

    def treated_as(self, from_id: str, to_id: str) -> str | None:
        """The plant that a main ends at, or the source whose plant it would carry."""
        if to_id in self.plants:
            return to_id
        return from_id if from_id in self.sources and not self.leads_to_plant(to_id) else None

    def kind_of(self, facility: str) -> FacilityKind | None:
        return next((place.kind for place in self.facilities if place.id == facility), None)

    def into(self, facility: str) -> tuple[Conveyance, ...]:
        return tuple(main for main in self.conveyances if main.to_id == facility)

    def out_of(self, facility: str) -> tuple[Conveyance, ...]:
        return tuple(main for main in self.conveyances if main.from_id == facility)

    @property
    def tapped_sources(self) -> tuple[str, ...]:
        return tuple(filter(self.out_of, self.sources))

    @property
    def sources_in_use(self) -> tuple[str, ...]:
        """Until a main is drawn from one, any source may be the supply."""
        return self.tapped_sources or self.sources

    @property
    def idle_sources(self) -> tuple[str, ...]:
        """Studied, and not chosen."""
        return tuple(name for name in self.sources if name not in self.sources_in_use)

    @property
    def last_tanks(self) -> tuple[str, ...]:
        """Those that pass no water on, and so are there for the people."""
        return tuple(tank for tank in self.tanks if not self.out_of(tank))

    def service_shares(self, share_by_tank: Mapping[str, float]) -> dict[str, float]:
        """Each tank's part of the demand: the network's, or else equal among the last tanks."""
        serving = tuple(filter(self.into, self.last_tanks)) or self.last_tanks
        return dict(share_by_tank) or {tank: 1 / len(serving) for tank in serving}

    def supply_kind(self, facility: str | None = None) -> SupplyKind | None:
        """Pumped if a pump or a ram lifts the water on its way there, or anywhere in the scheme."""
        feeds = self.conveyances if facility is None else self.into(facility)
        if not feeds:
            return None
        lifted = any(main.kind != "gravity" for main in feeds) or (
            facility is not None and any(self.supply_kind(m.from_id) == "pumped" for m in feeds)
        )
        return "pumped" if lifted else "gravity"

    def sources_of(self, facility: str) -> set[str]:
        """Those whose water can reach it."""
        seen, waiting = set[str](), [facility]
        while waiting:
            above = {main.from_id for main in self.into(waiting.pop())} - seen
            seen |= above
            waiting += above
        return seen.intersection(self.sources)

    def downstream_first(self) -> list[str]:
        """The facilities that mains fill, each before any that feeds it. A ring is a CycleError."""
        filled = dict.fromkeys(main.to_id for main in self.conveyances)
        feeders = {name: [main.from_id for main in self.into(name)] for name in filled}
        return [name for name in TopologicalSorter(feeders).static_order() if name in filled][::-1]
