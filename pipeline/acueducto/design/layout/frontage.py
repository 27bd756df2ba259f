"""The places that the pipes must reach so that every household is within a connection of one."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from acueducto.core.arrays import Floats, Ints

CORNER_SLACK_M = 15.0  # a house takes any frontage this much farther than its nearest
CLUSTER_SHARE = 0.6  # of the longest connection: the radius of the houses that share a stop
PLAY_SHARE = 0.35  # and how far a stop may then be moved to straighten its pipe
SIMPLIFIED_M = 3.0  # a pipe across the fields is drawn within this of its route


@dataclass(frozen=True)
class Frontage:
    stops: Floats  # off the streets; they follow the streets' places in the routes
    play_m: Floats  # how far each stop may move
    choices: list[list[int]]  # for each house, the places that can serve it, the nearest first


def find_frontage(
    houses: Floats,
    house_z: Floats,
    places: Floats,
    place_z: Floats,
    reach_m: float,
    *,
    highest_m: float,
    rise_m: float,
) -> Frontage:
    """A house is served from a street place no higher than `highest_m` nor `rise_m` below it.

    Houses with no such place in reach are grouped round stops of their own.
    """
    low = np.flatnonzero(place_z <= highest_m)
    near = near_places(houses, house_z, places[low], place_z[low], reach_m, rise_m, CORNER_SLACK_M)
    choices: list[list[int]] = [low[at].tolist() for at in near]
    apart_from_streets = np.flatnonzero([not choice for choice in choices])
    remote = houses[apart_from_streets]
    stops, stop_of = _cluster(remote, house_z[apart_from_streets], CLUSTER_SHARE * reach_m, rise_m)
    for house, stop in zip(apart_from_streets.tolist(), stop_of.tolist(), strict=True):
        choices[house] = [len(places) + stop]
    spread = np.zeros(len(stops))
    np.maximum.at(spread, stop_of, np.hypot(*(remote - stops[stop_of]).T))
    play_m = np.clip(reach_m - SIMPLIFIED_M - spread, 0, PLAY_SHARE * reach_m)
    return Frontage(stops, play_m, choices)


def near_places(
    houses: Floats,
    house_z: Floats,
    places: Floats,
    place_z: Floats,
    reach_m: float,
    rise_m: float,
    slack_m: float,
) -> list[list[int]]:
    """For each house, the places within reach and not too far below it, the nearest first."""
    if not len(places):
        return [[] for _ in houses]
    apart, near = KDTree(places).query(houses, k=list(range(1, min(8, len(places)) + 1)))
    usable = (apart <= reach_m) & (house_z[:, None] - place_z[near] <= rise_m)
    nearest = np.where(usable, apart, np.inf).min(axis=1, keepdims=True)
    # What stands on the street itself is the street, which a pipe elsewhere does not serve.
    usable &= apart <= np.where(nearest > 0, nearest + slack_m, 0)
    return [row[keep].tolist() for row, keep in zip(near, usable, strict=True)]


def _cluster(houses: Floats, z: Floats, radius_m: float, rise_m: float) -> tuple[Floats, Ints]:
    """Greedy cover, the most crowded first. Each stop is the centre of its houses."""
    stop_of = np.full(len(houses), -1, dtype=np.intp)
    if not len(houses):
        return np.empty((0, 2)), stop_of
    index, stops = KDTree(houses), list[Floats]()
    crowd = index.query_ball_point(houses, radius_m, return_length=True)
    for seed in np.argsort(-crowd, kind="stable"):
        if stop_of[seed] >= 0:
            continue
        near = np.array(index.query_ball_point(houses[seed], radius_m, return_sorted=True))
        near = near[(stop_of[near] < 0) & (np.abs(z[near] - z[seed]) <= rise_m / 2)]
        centre = houses[near].mean(axis=0)
        tight = np.hypot(*(houses[near] - centre).T).max() <= 1.25 * radius_m
        stop_of[near] = len(stops)
        stops.append(centre if tight else houses[seed])
    return np.array(stops), stop_of


def out_of(frontage: Frontage, barred: Any) -> Frontage:
    """With each stop inside a barred area moved just outside it. Its houses connect from there."""
    stops = frontage.stops.copy()
    inside = shapely.contains_xy(barred, stops[:, 0], stops[:, 1])
    if inside.any():
        edge = barred.buffer(SIMPLIFIED_M).boundary
        ways = shapely.shortest_line(edge, shapely.points(stops[inside]))
        stops[inside] = shapely.get_coordinates(ways)[::2]
    return replace(frontage, stops=stops, play_m=np.where(inside, 0.0, frontage.play_m))
