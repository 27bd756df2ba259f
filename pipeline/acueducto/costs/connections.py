"""How many house connections there are to build."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from acueducto.core.workings import Origin
from acueducto.demand.headcount import DWELLING
from acueducto.hydraulics.network import Network


@dataclass(frozen=True)
class Users:
    """Who is there to connect, as far as the campaign says."""

    lots: pd.DataFrame  # the census: use and status
    households: pd.DataFrame  # its located lots, each with its pipe and its distance from it
    houses_by_pipe: Mapping[str, float]
    dwellings: int | None
    buildings: int  # with plumbing fixtures, on the network


@dataclass(frozen=True)
class Connections:
    count: int | None  # None if nothing says how many
    origin: Origin = "designed"
    pipe_m: float = 0.0  # from the street to the lots, where they are located


def count_connections(stated: int | None, users: Users, network: Network) -> Connections:
    """One for each lot in use along a new pipe. Empty lots are connected when they are built on."""
    new = {pipe.id for pipe in network.pipes if not pipe.existing}
    located = users.households
    counted = located["people"] > 0  # a layer of footprints counts nobody
    lived_in = located[counted | (located["use"] != DWELLING)] if counted.any() else located
    joined = lived_in[lived_in["served"] & lived_in["pipe"].isin(new)]
    mean_m = float(joined["distance_m"].mean()) if len(joined) else 0.0
    if stated is not None:
        return Connections(stated, "stated", stated * mean_m)
    if not new:
        return Connections(0)
    lots = users.lots
    others = int(((lots["use"] != DWELLING) & (lots["status"] == "occupied")).sum())
    in_use = users.dwellings + others if users.dwellings else users.buildings
    if not in_use:
        return Connections(None)
    share = len(joined) / len(lived_in) if len(lived_in) else _new_share(users, network)
    count = round(in_use * share)
    return Connections(count, "designed", count * mean_m)


def _new_share(users: Users, network: Network) -> float:
    counted = any(users.houses_by_pipe.values())
    weights = [
        users.houses_by_pipe.get(p.id, 0.0) if counted else p.length_m for p in network.pipes
    ]
    new = (weight for weight, pipe in zip(weights, network.pipes, strict=True) if not pipe.existing)
    return sum(new) / (sum(weights) or 1.0)
