"""The ground under each pipe of the network, and the level of each house that it serves."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

import numpy as np
import pandas as pd

from acueducto.core.arrays import Floats
from acueducto.core.frames import Frame
from acueducto.demand.allocation.model import HOUSEHOLD_TYPES, empty_frame
from acueducto.hydraulics.network import Network, Pipe
from acueducto.system.profile import Profile, drape_pipes
from acueducto.terrain.surface import Terrain

_POINT_TYPES = {
    "pipe": "str",
    **dict.fromkeys(("chainage_m", "x", "y", "ground_m"), "float64"),
    "known": "bool",
}
_HOUSE_TYPES = HOUSEHOLD_TYPES | {"ground_m": "float64", "known": "bool"}
_Figures = TypeVar("_Figures", float, Floats)
_SAME_GROUND_M = 5.0  # between a node's stated level and the terrain's


@dataclass(frozen=True, eq=False)
class NetworkGround:
    # One row per point of each profile. A pipe that has none is known by its nodes alone.
    points: Frame = field(default_factory=lambda: empty_frame(_POINT_TYPES))
    # One row per located lot. Off the known ground its level is the nearest one, or NaN.
    houses: Frame = field(default_factory=lambda: empty_frame(_HOUSE_TYPES))
    mismatch_m: dict[str, float] = field(
        default_factory=dict
    )  # by pipe, of an end with the terrain

    @cached_property
    def profiles(self) -> dict[str, Profile]:
        chainage_m, x, y, ground_m, known = (
            self.points[name].to_numpy() for name in list(_POINT_TYPES)[1:]
        )
        return {
            str(pipe): Profile(
                chainage_m[at], x[at], y[at], ground_m[at], known[at], np.zeros(len(at))
            )
            for pipe, at in self.points.groupby("pipe", sort=False).indices.items()
        }


def ground_under(
    network: Network, sketched: tuple[str, ...], households: pd.DataFrame, terrain: Terrain
) -> NetworkGround:
    draped = drape_pipes(network, frozenset(sketched), terrain)
    rows = [
        (pipe, *point)
        for pipe, line in draped.items()
        if (ground := line.profile).surveyed
        for point in zip(
            ground.chainage_m, ground.x, ground.y, ground.ground_m, ground.known, strict=True
        )
    ]
    levels = terrain.heights(households["x"], households["y"])
    return NetworkGround(
        pd.DataFrame(rows, columns=list(_POINT_TYPES)).astype(_POINT_TYPES),
        households.assign(ground_m=levels.z, known=levels.inside),
        {
            pipe: line.mismatch_m
            for pipe, line in draped.items()
            if line.mismatch_m > _SAME_GROUND_M
        },
    )


def shares_of(profile: Profile) -> Floats:
    """How far along its pipe each point is, from 0 to 1."""
    return (
        profile.chainage_m / profile.length_m
        if profile.length_m
        else np.linspace(0, 1, len(profile.x))
    )


def head_along(start_m: _Figures | float, end_m: _Figures | float, share: _Figures) -> _Figures:
    """The grade line is straight, since a pipe's demand is drawn at its ends.

    >>> head_along(50.0, 40.0, 0.25)
    47.5
    """
    return start_m + share * (end_m - start_m)


def pressures_along(pipe: Pipe, profile: Profile, head_m: Mapping[str, float]) -> Floats:
    """At the ground, at each point of the profile; NaN if no water reaches the pipe."""
    start_m, end_m = (head_m.get(node, np.nan) for node in (pipe.from_node, pipe.to_node))
    return head_along(start_m, end_m, shares_of(profile)) - profile.ground_m
