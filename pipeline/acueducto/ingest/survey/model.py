"""The survey, as the rest of the design sees it."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from acueducto.core.findings import Finding
from acueducto.core.frames import Frame
from acueducto.ingest.crs import DatumShift
from acueducto.words import Text, text

# Two observations of one mark agree within these.
SAME_PLACE_M = 0.05
SAME_HEIGHT_M = 0.10
LAND_M = (-450.0, 9000.0)  # no ground is lower or higher

COLUMNS = {
    "id": "str",
    "x": "float64",
    "y": "float64",
    "z": "float64",  # NaN where the point has no height
    "description": "str",
    "suspect": "bool",
    "fault": "str",  # the check that made it suspect, without its family
    "file": "str",
    "row": "int64",  # in a format without rows, the feature's number
}


def no_points() -> pd.DataFrame:
    return pd.DataFrame({name: pd.Series(dtype=kind) for name, kind in COLUMNS.items()})


@dataclass(frozen=True)
class SurveyPoint:
    id: str
    x: float
    y: float
    z: float | None
    description: str = ""
    suspect: bool = False


@dataclass(frozen=True)
class SurveyFile:
    name: str
    points: int
    skipped_rows: int = 0
    crs: str | None = None  # the name of the file's own system, where it is not the campaign's
    shift: DatumShift | None = None


@dataclass(frozen=True)
class Survey:
    points: Frame = field(default_factory=no_points)  # every row read, in the campaign's CRS
    files: tuple[SurveyFile, ...] = ()
    findings: tuple[Finding, ...] = ()

    def point(self, point_id: str) -> SurveyPoint | None:
        """The point of that id; of several observations, the first with a height."""
        places = self.places(point_id)
        if not places:
            return None
        columns = self._columns
        at = next((place for place in places if not math.isnan(columns["z"][place])), places[0])
        x, y, z = (float(columns[axis][at]) for axis in "xyz")
        suspect = bool(columns["suspect"][places].any())
        height = None if math.isnan(z) else z
        return SurveyPoint(columns["id"][at], x, y, height, columns["description"][at], suspect)

    def places(self, point_id: str) -> list[int]:
        """The positions in `points` of every observation of an id."""
        ids, order = self._sorted_ids
        first, last = (np.searchsorted(ids, point_id, side) for side in ("left", "right"))
        return [int(place) for place in order[first:last]]

    @cached_property
    def _sorted_ids(self) -> tuple[np.ndarray, np.ndarray]:
        order = self.points["id"].argsort(kind="stable").to_numpy()
        return self._columns["id"][order], order

    @cached_property
    def _columns(self) -> dict[str, np.ndarray]:
        return {name: self.points[name].to_numpy() for name in COLUMNS}

    def summary(self) -> dict[str, Any]:
        if not self.files:
            return {}
        figures: dict[str, Any] = {
            "points": len(self.points),
            "suspect_points": int(self.points["suspect"].sum()),
            "skipped_rows": sum(file.skipped_rows for file in self.files),
        }
        shifts = {
            file.name: {"name": file.shift.name, "accuracy_m": file.shift.accuracy_m}
            for file in self.files
            if file.shift
        }
        return {"data": {"survey": figures | ({"datum_shifts": shifts} if shifts else {})}}


def check_point(survey: Survey, point_id: str, *, needs_height: bool = True) -> Text | None:
    """Why the design cannot depend on a point; None if it can."""
    point = survey.point(point_id)
    if point is None:
        key = "survey.point_missing" if survey.files else "survey.point_without_survey"
        return text(key, id=point_id)
    places = survey.places(point_id)
    if point.suspect or len(places) > 1:
        seen = survey.points.iloc[places]
        if point.suspect:
            first = seen[seen["suspect"]].iloc[0]
            fault = str(first["fault"])
            return text(
                "survey.point_suspect",
                id=point_id,
                fault=text(f"survey.fault.{fault}"),
                file=str(first["file"]),
                row=int(first["row"]),
            )
        apart = np.hypot(seen["x"] - point.x, seen["y"] - point.y).max()
        if apart > SAME_PLACE_M or seen["z"].max() - seen["z"].min() > SAME_HEIGHT_M:
            return text("survey.point_ambiguous", id=point_id, files=tuple(seen["file"].unique()))
    if needs_height and point.z is None:
        return text("survey.point_no_height", id=point_id)
    return None
