"""Gaugings of a spring or a stream: timed fillings of a vessel, or flows already worked out."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, InputRefused, problem, some
from acueducto.core.units import LITRES_PER_M3
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.model import Table
from acueducto.ingest.table.reader import read_table
from acueducto.words import text

COLUMNS = (
    Column("source", aliases=("fuente", "manantial", "nacimiento", "fonte", "spring")),
    Column("date", "date", ("fecha", "data")),
    Column("season", aliases=("época", "temporada", "estación", "estação", "período", "mes")),
    Column("volume", "number", ("volumen", "vol"), unit="l"),
    Column("time", "number", ("tiempo de llenado", "tiempo", "tempo", "t"), unit="s"),
    Column("flow", "number", ("caudal", "gasto", "vazão", "discharge", "rate", "q"), unit="l/s"),
)
_DRY = {"seca", "seco", "estiaje", "estiagem", "sequia", "dry"}
# Visits at least this far apart in the year fall in different seasons.
_SEASON_DAYS = 120
# Fillings on one visit that differ by more than this factor hold a blunder.
_SCATTER = 1.5


@dataclass(frozen=True)
class Visit:
    """The gaugings of one date or season, averaged."""

    date: str  # ISO, or empty
    season: str
    flow_m3s: float
    readings: int

    @property
    def label(self) -> str:
        return " ".join(filter(None, (self.date, self.season)))

    @property
    def dry_season(self) -> bool:
        return bool(_DRY & set(fold(self.season).split()))


@dataclass(frozen=True)
class Gaugings:
    visits: tuple[Visit, ...] = ()
    skipped_rows: int = 0
    findings: tuple[Finding, ...] = ()

    @property
    def spans_seasons(self) -> bool:
        days = {date.fromisoformat(v.date).timetuple().tm_yday for v in self.visits if v.date}
        apart = any(_SEASON_DAYS <= a - b <= 365 - _SEASON_DAYS for a in days for b in days)
        return apart or len({fold(visit.season) for visit in self.visits} - {""}) > 1


def read_gaugings(file: InputFile, source_id: str) -> Gaugings:
    """The visits to one source. A file with a source column may hold those of several."""
    table = read_table(file, COLUMNS, "gauging")
    if "flow" not in table.frame and not {"volume", "time"} <= set(table.frame):
        raise InputRefused([problem("gauging.table", text("gauging.no_columns"), file=file.name)])
    frame = _of_source(table, source_id)
    figures = frame.reindex(columns=["volume", "time", "flow"])
    flow_lps = (figures["volume"] / figures["time"]).fillna(figures["flow"])
    sound = np.isfinite(flow_lps) & (flow_lps >= 0) & ~(figures["time"] < 0)
    findings = [*table.findings, *_unit_findings(table)]
    findings += [
        table.problem("gauging.cell", text("gauging.no_flow"), index, source_id)
        for index in frame.index[~sound]
    ]
    # The date and the season are often written once for a visit's several fillings.
    dates = frame["date"].ffill().dt.strftime("%Y-%m-%d").fillna("") if "date" in frame else ""
    seasons = frame["season"].replace("", None).ffill().fillna("") if "season" in frame else ""
    rows = pd.DataFrame({"flow": flow_lps, "date": dates, "season": seasons})[sound]
    visits = []
    for (day, season), group in rows.groupby(["date", "season"], sort=False):
        lowest, highest = float(group["flow"].min()), float(group["flow"].max())
        scattered = highest > _SCATTER * lowest
        # Undated flows may be of any season, and so are not repetitions to average.
        repeated = bool(day) or bool(figures["time"][group.index].notna().all())
        flow = float(group["flow"].mean()) if repeated and not scattered else lowest
        visits.append(Visit(str(day), str(season), flow / LITRES_PER_M3, len(group)))
        if scattered and repeated:
            words = text("gauging.scattered", lowest=lowest, highest=highest)
            row = int(frame["row"][group.index[0]])
            findings.append(
                Finding("gauging.scatter", "warn", words, source_id, file=file.name, row=row)
            )
    if not len(frame) and not any(finding.blocking for finding in table.findings):
        findings.append(problem("gauging.table", text("gauging.empty"), file=file.name))
    return Gaugings(tuple(visits), table.skipped_rows, tuple(findings))


def _unit_findings(table: Table) -> list[Finding]:
    if {"volume", "time"} <= set(table.frame):
        if {"volume", "time"} <= {*table.units, *table.clocks}:
            return []
        return [Finding("gauging.unit", "warn", text("gauging.assumed_units"), file=table.file)]
    if "flow" in table.units:
        return []
    return [problem("gauging.unit", text("gauging.no_unit"), file=table.file)]


def _of_source(table: Table, source_id: str) -> pd.DataFrame:
    if "source" not in table.frame:
        return table.frame
    names = table.frame["source"].replace("", None).ffill().fillna("")
    own = names.map(fold) == fold(source_id)
    if own.any():
        return table.frame[own]
    if names.nunique() > 1:
        words = text("gauging.other_sources", id=source_id, found=some(names.unique()))
        raise InputRefused([problem("gauging.table", words, file=table.file)])
    return table.frame
