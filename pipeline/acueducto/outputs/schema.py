"""The declared fields of each layer of design.gpkg. They are public: add to them, and drop none."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
import shapely

_TEXT, _REAL, _FLAG = "str", "float64", "bool"


@dataclass(frozen=True)
class LayerSchema:
    geometry: Literal["Point", "LineString", "MultiPolygon"]
    fields: dict[str, str]  # by name, in order: its pandas type
    judged: bool = False  # each feature also gets the `verdict` of its gravest finding

    def table(
        self, rows: pd.DataFrame | list[dict[str, Any]], shapes: Sequence[Any]
    ) -> pd.DataFrame:
        """The declared fields in their types, even where all are null, and the shapes as `wkb`.

        A field that the rows lack is a KeyError, never an empty column.
        """
        given = pd.DataFrame(rows) if len(rows) else pd.DataFrame(columns=list(self.fields))
        table = given[list(self.fields)].astype(self.fields).reset_index(drop=True)
        return table.assign(wkb=shapely.to_wkb(np.array(shapes, dtype=object)))


def _all(kind: str, *names: str) -> dict[str, str]:
    return dict.fromkeys(names, kind)


_TAP = _all(_REAL, "orifice_mm", "tap_chance_percent", "tap_flow_lps")
BLOCK_SIDES = ("block_width_m", "block_height_m", "block_length_m")
LAYERS = {
    "nodes": LayerSchema(
        "Point",
        _all(_TEXT, "id", "kind")
        | _all(_REAL, "elevation_m", "demand_lps", "head_m", "pressure_m", "static_pressure_m")
        | _all(_FLAG, "served", "schematic")
        | _TAP,
        judged=True,
    ),
    "pipes": LayerSchema(
        "LineString",
        _all(_TEXT, "id", "kind", "from_node", "to_node")
        | _all(_REAL, "length_m", "inner_mm", "flow_lps", "velocity_ms", "headloss_m")
        | _all(_TEXT, "catalog", "size", "material")
        | {"nominal_mm": _REAL, "existing": _FLAG, "diameter": _TEXT, "schematic": _FLAG}
        | {"design_flow_lps": _REAL},
        judged=True,
    ),
    "survey_points": LayerSchema(
        "Point", {"id": _TEXT, "elevation_m": _REAL, "description": _TEXT, "suspect": _FLAG}
    ),
    "facilities": LayerSchema(
        "Point",
        _all(_TEXT, "id", "kind")
        | _all(_REAL, "elevation_m", "floor_m", "overflow_m", "tower_height_m", "volume_m3")
        | _all(_FLAG, "proposed", "schematic"),
        judged=True,
    ),
    "mains": LayerSchema(
        "LineString",
        _all(_TEXT, "id", "kind", "from_id", "to_id", "pipe", "diameter")
        | _all(_REAL, "length_m", "inner_mm", "flow_lps", "velocity_ms", "headloss_m")
        | _all(_REAL, "total_head_m", "max_pressure_m")
        | _all(_FLAG, "works", "schematic")
        | _all(_REAL, "buried_m", "surge_max_m", "surge_min_m"),
        judged=True,
    ),
    "fittings": LayerSchema(
        "Point",
        _all(_TEXT, "id", "kind", "on_id", "size")
        | {"count": "int64"}
        | _all(_REAL, "elevation_m", "chainage_m", "thrust_kn", "bearing_m2")
        | _all(_REAL, "setting_m", "level_m", "inlet_pressure_m", "inlet_static_m")
        | _all(_REAL, *BLOCK_SIDES, "opens_m", "volume_l", "air_l", "closure_s"),
    ),
    "households": LayerSchema(
        "Point",
        _all(_TEXT, "id", "use")
        | {"people": _REAL, "pipe": _TEXT, "distance_m": _REAL, "served": _FLAG}
        | _all(_REAL, "pressure_m", "static_pressure_m", "elevation_m")
        | {"reducing_valve": _FLAG}
        | _TAP,
    ),
    "treatment_units": LayerSchema(
        "MultiPolygon",
        _all(_TEXT, "id", "plant", "process")
        | {"count": "int64"}
        | _all(_REAL, "length_m", "width_m", "area_m2", "depth_m", "rate_mh", "headloss_m")
        | _all(_FLAG, "existing", "schematic"),
    ),
    "service_areas": LayerSchema("MultiPolygon", {"id": _TEXT, "area_m2": _REAL}),
    "contours": LayerSchema("LineString", {"elevation_m": _REAL, "major": _FLAG}),
    "findings": LayerSchema(
        "Point",
        _all(_TEXT, "check", "subject", "status")
        | _all(_REAL, "value", "limit")
        | _all(_TEXT, "unit", "norm", "clause", "evidence", "message", "waiver", "file")
        | {"row": "Int64"},
    ),
}
