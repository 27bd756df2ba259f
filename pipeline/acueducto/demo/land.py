"""The hills under the village, with a knoll for its tank and low ground for its well."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from acueducto.core.arrays import Floats
from acueducto.demo.waves import Waves

_BASE_M = 420.0
_TANK_CLEAR_M = 120.0
_KNOLL_M = 130.0
_WELL_AWAY_M = 260.0
# From the tank's ground down to the lowest house. With the water's depth, under 50 m of pressure.
_MOST_DROP_M = 39.0


@dataclass(frozen=True)
class Land:
    hills: Waves
    scale: float
    tank: Floats
    knoll_m: float

    def heights(self, places: Floats) -> Floats:
        return _BASE_M + self.scale * self.hills.at(places) + self.knoll_m * self.knoll(places)

    def knoll(self, places: Floats) -> Floats:
        return np.asarray(np.exp(-(((places - self.tank) / _KNOLL_M) ** 2).sum(axis=1)))


def shape_land(village: Floats, random: np.random.Generator) -> Land:
    """Ground on which a tank beside `village` commands every house, in one pressure zone."""
    across_m = float(np.hypot(*np.ptp(village, axis=0)))
    lengths = (max(420, across_m / 5), max(800, across_m / 2.5))
    hills = Waves.of(random, lengths, slope=0.03)
    ring = shapely.multipoints(village).convex_hull.buffer(_TANK_CLEAR_M).exterior
    round_about = shapely.get_coordinates(ring.segmentize(40))
    # High ground, and not so far from the centre that the mains lose what it gains.
    merit = hills.at(round_about) - np.hypot(*(round_about - village.mean(axis=0)).T) / 20
    land = Land(hills, 1.0, round_about[np.argmax(merit)], 0.0)
    head_m = min(8 + across_m / 500, 16)  # over the highest house: pressure, and friction
    while True:
        below_tank = land.scale * (hills.at(land.tank[None]) - hills.at(village))
        knoll_m = max(3.0, float(((head_m - below_tank) / (1 - land.knoll(village))).max()))
        land = replace(land, knoll_m=knoll_m)
        if land.heights(land.tank[None])[0] - land.heights(village).min() <= _MOST_DROP_M:
            return land
        land = replace(land, scale=0.95 * land.scale)


def well_site(land: Land, village: Floats) -> Floats:
    """The lowest ground, at a set distance from the tank, that is clear of the houses."""
    around = shapely.get_coordinates(shapely.Point(land.tank).buffer(_WELL_AWAY_M))
    built = shapely.multipoints(village).convex_hull
    clear = around[shapely.distance(built, shapely.points(around)) > _TANK_CLEAR_M / 2]
    return np.asarray(clear[np.argmin(land.heights(clear))])


def spot_heights(works: Floats, random: np.random.Generator, margin_m: float = 70.0) -> Floats:
    """Where a surveyor would take levels between the streets, and some way round everything."""
    area = shapely.multipoints(works).convex_hull.buffer(margin_m)
    spacing = max(35.0, (area.area / 4000) ** 0.5)
    west, south, east, north = area.bounds
    lattice = np.meshgrid(np.arange(west, east, spacing), np.arange(south, north, spacing))
    places = np.column_stack([axis.ravel() for axis in lattice])
    places += random.uniform(-0.3, 0.3, places.shape) * spacing
    places = places[shapely.contains_xy(area.buffer(-10), *places.T)]
    crowded = shapely.STRtree(shapely.points(works)).query(shapely.points(places), "dwithin", 5)[0]
    rim = shapely.line_interpolate_point(area.exterior, np.arange(0, area.length - 5, spacing))
    return np.vstack([np.delete(places, crowded, axis=0), shapely.get_coordinates(rim)])
