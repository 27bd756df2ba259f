"""One file's points as it has them, before any change of coordinate system."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from acueducto.core.findings import Finding
from acueducto.ingest.survey.model import COLUMNS
from acueducto.ingest.table.units import factor, split_unit

TALLEST_ROD_M = 7.0

# The names that the fields go by, best first.
STATION_NAMES = ("estacion", "est", "estacao", "station", "stn")
OBSERVED_NAMES = (
    "po", "punto observado", "pto observado", "punto obs", "pto obs", "p obs", "p observado",
    "punto visado", "pto visado", "p visado", "ponto visado", "visado", "observed point", "target",
    "pv",
)  # fmt: skip
ID_NAMES = (
    *OBSERVED_NAMES[:-1],
    "punto", "ponto", "point", "pto", "pt", "point id", "id punto", "point number", "numero punto",
    "point name", "point no", "nombre punto", "nome ponto", "pt name",
    "vertice", "id", "p", "pnt", "name", "nombre", "nome", "estacion", "estacao", "station",
    "numero", "num", "nro", "no", "item", "waypoint", "marca", "v", "pv",
    "delta", "estaca", "mojon",
)  # fmt: skip
# A receiver's plain "elevation" beside a height above sea level is the one above the ellipsoid.
ELLIPSOIDAL_NAMES = (
    "ellipsoidal height", "ellipsoid height", "ellip hgt", "ell height", "altura elipsoidal",
    "altitude elipsoidal", "altitude geometrica", "alt elipsoidal", "h elipsoidal",
)  # fmt: skip
HEIGHT_NAMES = (
    "z", "cota", "orthometric height", "ortho height", "ortho hgt", "altura ortometrica",
    "altitude ortometrica", "cota ortometrica", "elevacion ortometrica", "alt ortometrica",
    "h ortometrica", "elev ortometrica", "elevacion punto visado", "cota punto visado",
    "msl", "elevation msl", "altitude msl", "elevacion", "elevation", "elevacao",
    "elev", "ele", "cota terreno", "cota terreno natural", "cota natural", "cota tn",
    "elevacion terreno", "ground elevation", "ground level", "point elevation", "elevacion punto",
    "elevacao ponto", "cota z", "z cota", "elevacion z", "z elevacion", "elevation z", "altitud z",
    "altura z", "point z", "position z", "posicion z", "zcoord", "grid elevation", "local h",
    "local z", "altitud", "altitude", "alt", "msnm", "cota gps", "height", "altura", "nivel",
    "level", "contour", "h", *ELLIPSOIDAL_NAMES,
)  # fmt: skip
VAGUE_HEIGHT_NAMES = ("altura", "alt", "height", "h")
PRISM_NAMES = (
    "altura prisma", "alt prisma", "h prisma", "hp", "ap", "prisma", "altura baston",
    "altura jalon", "altura mira", "altura senal", "altura antena", "ht", "hr", "th",
    "prism height", "rod height", "antenna height",
)  # fmt: skip
INSTRUMENT_NAMES = (
    "altura instrumento", "altura instrumental", "alt instrumento", "alt inst", "alt instr",
    "h inst", "h instrumento", "altura aparato", "altura equipo", "ai", "ih", "i",
)  # fmt: skip
# As a receiver states them for each fix.
ACCURACY_NAMES = {
    "accuracy": (
        "precision", "precision horizontal", "precision gps", "precision h", "precisao",
        "exactitud", "error horizontal", "error gps", "horizontal accuracy", "gps accuracy",
        "hrms", "h acc", "lateral rms", "epe", "_precision",
    ),
    "vertical_accuracy": (
        "precision vertical", "precision v", "precisao vertical", "exactitud vertical",
        "error vertical", "vrms", "v acc", "elevation rms",
    ),
}  # fmt: skip
DESCRIPTION_NAMES = (
    "description", "descripcion", "descricao", "desc", "descrip", "descriptio", "descripcio",
    "full description", "raw description", "descripcion completa", "descripcion original",
    "codigo", "code", "cod", "feature code", "detalle", "ref", "referencia",
    "observacion", "obs", "nota", "observacao", "remarks", "comentario", "comment", "d",
)  # fmt: skip


def _either_order(words: Sequence[str], axes: Sequence[str]) -> list[str]:
    return [f"{a} {b}" for word in words for x in axes for a, b in ((word, x), (x, word))]


def _axis_names(words: tuple[str, ...], letter: str, compass: str) -> tuple[str, ...]:
    """The word settles it over the letter: on Gauss-Krüger grids, X is the northing."""
    lettered = _either_order(words, "xy")
    exported = [
        f"{prefix} {name}"
        for prefix in (
            "coordenada",
            "coord",
            "utm",
            "grid",
            "local",
            "point",
            "position",
            "posición",
        )
        for name in (letter, compass, words[1])
    ]
    return (*words, *exported, *lettered, f"{letter}coord", f"{compass} {letter}", compass)


EASTINGS = (*_axis_names(("este", "easting", "east", "leste"), "x", "e"), "oeste")
NORTHINGS = (*_axis_names(("norte", "northing", "north"), "y", "n"), "sur", "ordenada")


def accuracies_m(cells: "pd.Series[str]", header: str) -> "pd.Series[float]":
    """NaN where a cell has no figure, as `buena` has not.

    >>> accuracies_m(pd.Series(["±3,5", "20 cm", "buena"]), "Precisión (m)").tolist()
    [3.5, 0.2, nan]
    """
    parts = cells.str.extract(r"^[±<~+/\- ]*(\d*[.,]?\d+) ?(\w*)$")
    usual = factor(split_unit(header)[1] or "m", "m") or math.nan
    sizes = {unit: factor(unit, "m") if unit else usual for unit in parts[1].dropna().unique()}
    return parts[0].str.replace(",", ".").astype(float) * parts[1].map(sizes).astype(float)


def total_names(*axes: str) -> tuple[str, ...]:
    """Of a traverse's running coordinates."""
    return (*_either_order(("total", "acumulada", "absoluta"), axes), f"{axes[0]}t")


def partial_names(*axes: str) -> tuple[str, ...]:
    """Of one leg's projections."""
    words = ("parcial", "proyeccion", "proy", "relativa", "delta", "Δ")
    return (*_either_order(words, axes), f"{axes[0]}p")


@dataclass(frozen=True)
class RawSurvey:
    # id ("" if it has none), x, y, z (metres or NaN), description, row; and any accuracies
    points: pd.DataFrame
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
