"""What a network has to reach: the households or, where they are not located, a stand-in."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from acueducto.core.arrays import Floats, Ints, Mask
from acueducto.design.layout.land import Streets
from acueducto.ingest.census.reader import Census
from acueducto.ingest.survey.model import Survey
from acueducto.ingest.table.folding import fold
from acueducto.terrain.surface import Terrain

BEYOND_SURVEY_M = 300.0  # farther out, the nearest surveyed height says nothing
_HOUSE_WORDS = frozenset(
    {"casa", "casas", "vivienda", "viv", "house", "lote", "escuela", "iglesia", "moradia"}
)


@dataclass(frozen=True)
class Targets:
    basis: Literal["households", "streets", "surveyed_houses", "survey"]
    xy: Floats
    z: Floats
    known: Mask  # near enough to the survey for `z` to mean something
    census_at: Ints  # its position in the census; -1 for a stand-in

    def __len__(self) -> int:
        return len(self.z)

    def only(self, keep: Mask) -> "Targets":
        return Targets(
            self.basis, self.xy[keep], self.z[keep], self.known[keep], self.census_at[keep]
        )


def find_targets(census: Census, streets: Streets, survey: Survey, terrain: Terrain) -> Targets:
    """With most lots not located, any street may have houses, so all of them are reached too."""
    xy = census.lots[["x", "y"]].to_numpy(float)
    located = np.flatnonzero(np.isfinite(xy).all(axis=1))
    basis: Literal["households", "streets", "surveyed_houses", "survey"] = "households"
    stand_ins = np.empty((0, 2))
    if len(streets.xy) and 2 * len(located) < max(len(xy), 1):
        basis, stand_ins = "streets", streets.xy
    elif not len(located):
        sound = survey.points[~survey.points["suspect"]]
        houses = [not _HOUSE_WORDS.isdisjoint(fold(d).split()) for d in sound["description"]]
        basis = "surveyed_houses" if sum(houses) > 2 else "survey"
        stand_ins = (sound[houses] if sum(houses) > 2 else sound)[["x", "y"]].to_numpy(float)
    xy = np.r_[xy[located], stand_ins]
    ground = terrain.heights(xy[:, 0], xy[:, 1], slack_m=BEYOND_SURVEY_M)
    return Targets(basis, xy, ground.z, ground.inside, np.r_[located, np.full(len(stand_ins), -1)])
