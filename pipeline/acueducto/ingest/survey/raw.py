"""One file's points as it has them, before any change of coordinate system."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from acueducto.core.findings import Finding
from acueducto.ingest.survey.model import COLUMNS

# The names that the fields go by, best first.
ID_NAMES = (
    "punto", "ponto", "point", "pto", "pt", "point id", "id punto", "point number", "numero punto",
    "point name", "point no", "nombre punto", "nome ponto", "pt name",
    "vertice", "id", "p", "pnt", "name", "nombre", "nome", "estacion", "estacao", "station",
    "numero", "num", "nro", "no", "item", "waypoint", "pv",
)  # fmt: skip
# A receiver's plain "elevation" beside a height above sea level is the one above the ellipsoid.
ELLIPSOIDAL_NAMES = (
    "ellipsoidal height", "ellipsoid height", "ellip hgt", "ell height", "altura elipsoidal",
    "altitude elipsoidal", "altitude geometrica", "alt elipsoidal", "h elipsoidal",
)  # fmt: skip
HEIGHT_NAMES = (
    "z", "cota", "orthometric height", "ortho height", "ortho hgt", "altura ortometrica",
    "altitude ortometrica", "cota ortometrica", "elevacion ortometrica", "alt ortometrica",
    "h ortometrica", "msl", "elevation msl", "altitude msl", "elevacion", "elevation", "elevacao",
    "elev", "ele", "cota terreno", "cota terreno natural", "cota natural", "cota tn",
    "elevacion terreno", "ground elevation", "ground level", "point elevation", "elevacion punto",
    "elevacao ponto", "cota z", "z cota", "elevacion z", "z elevacion", "elevation z", "altitud z",
    "altura z", "point z", "position z", "posicion z", "zcoord", "grid elevation", "local h",
    "local z", "altitud", "altitude", "alt", "msnm", "cota gps", "height", "altura", "nivel",
    "level", "contour", "h", *ELLIPSOIDAL_NAMES,
)  # fmt: skip
DESCRIPTION_NAMES = (
    "description", "descripcion", "descricao", "desc", "descrip", "descriptio", "descripcio",
    "full description", "raw description", "descripcion completa", "descripcion original",
    "codigo", "code", "cod", "feature code", "detalle", "ref", "referencia",
    "observacion", "obs", "nota", "observacao", "remarks", "comentario", "comment", "d",
)  # fmt: skip


@dataclass(frozen=True)
class RawSurvey:
    points: pd.DataFrame  # id ("" if it has none), x, y, z (metres or NaN), description, row
    crs: str | None = None  # as the file declares it
    metres_per_unit: float | None = None  # of x and y; None: the unit of their CRS
    in_degrees: bool = False
    axes_known: bool = True  # False: x and y are only the first coordinate and the second
    skipped_rows: int = 0
    findings: tuple[Finding, ...] = ()


Observed = tuple[str, float, float, float, str, int]


def points_of(observed: Sequence[Observed]) -> pd.DataFrame:
    kinds = {name: COLUMNS[name] for name in ("id", "x", "y", "z", "description", "row")}
    return pd.DataFrame(list(observed), columns=list(kinds)).astype(kinds)
