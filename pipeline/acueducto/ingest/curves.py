"""Pump curves: one pump, or a catalogue of them, one row per point."""

from dataclasses import dataclass, field

import pandas as pd

from acueducto.campaign.files import FileSpec
from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding
from acueducto.core.units import LITRES_PER_M3
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.currency import mixed_currencies
from acueducto.ingest.table.model import Table
from acueducto.ingest.table.reader import read_table
from acueducto.words import Text, text

COLUMNS = (
    Column("model", aliases=("modelo", "bomba", "pump")),
    Column("flow_lps", "number", ("caudal", "gasto", "vazão", "flow", "q"), "l/s", required=True),
    Column(
        "head_m",
        "number",
        ("altura", "carga", "head", "h", "adt", "cdt", "ctd", "hdt", "tdh"),
        "m",
        required=True,
        at_most=2000,
    ),
    Column("efficiency", "number", ("eficiencia", "rendimiento", "rendimento"), "%", at_most=100),
    Column("npsh_m", "number", ("npshr", "npsh requerido", "npsh"), "m", at_most=100),
    Column("price", "number", ("precio", "costo", "preço", "cost")),
)
_FIGURES = ("flow_lps", "head_m", "efficiency", "npsh_m", "price")


@dataclass(frozen=True)
class Pump:
    """Each curve is (flow in m³/s, figure), in order of flow."""

    model: str
    heads_m: tuple[tuple[float, float], ...]
    efficiencies: tuple[tuple[float, float], ...] = ()  # as fractions
    npsh_m: tuple[tuple[float, float], ...] = ()
    price: float | None = None


@dataclass(frozen=True)
class PumpCurves:
    by_file: dict[str, tuple[Pump, ...]] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()

    def of(self, spec: FileSpec) -> tuple[Pump, ...]:
        return self.by_file.get(spec.model_dump_json(), ())


def read_curves(files: tuple[InputFile, ...]) -> PumpCurves:
    by_file: dict[str, tuple[Pump, ...]] = {}
    findings: list[Finding] = []
    for key, file in {file.spec.model_dump_json(): file for file in files}.items():
        table = read_table(file, COLUMNS, "curve")
        findings += (*table.findings, *mixed_currencies(table, "price", "curve.cell"))
        pumps = []
        for model, rows in table.frame.groupby(_models(table), sort=False):
            if fault := _fault(str(model), rows):
                findings.append(table.problem("curve.points", fault[1], fault[0], str(model)))
            else:
                pumps.append(_pump(str(model), rows.sort_values("flow_lps")))
        by_file[key] = tuple(pumps)
    return PumpCurves(by_file, tuple(findings))


def _models(table: Table) -> "pd.Series[str]":
    """A model written once names the rows under it. With no such column, each sheet is a pump."""
    unnamed = table.frame["sheet"].replace("", table.file)
    if "model" not in table.frame:
        return unnamed
    named = table.frame["model"].where(table.frame["model"] != "")
    return named.groupby(table.frame["panel"]).ffill().fillna(unnamed)


def _fault(model: str, rows: pd.DataFrame) -> tuple[int, Text] | None:
    rows = rows.sort_values("flow_lps", kind="stable")
    negative = (rows[[name for name in _FIGURES if name in rows]] < 0).any(axis=1)
    if negative.any():
        return rows.index[negative][0], text("mains.curve.negative")
    if len(rows) < 2:
        return rows.index[0], text("mains.curve.one_point", model=model)
    repeated = rows["flow_lps"].duplicated()
    if repeated.any():
        return rows.index[repeated][0], text("mains.curve.repeated", model=model)
    # A curve may climb to a peak near shut-off; past that peak it must fall.
    heads = rows["head_m"].loc[rows["head_m"].idxmax() :]
    rising = heads.index if len(heads) == 1 else heads.index[heads.diff() > 0]
    if len(rising):
        return rising[0], text("mains.curve.rises", model=model)
    if "efficiency" in rows and (rows["efficiency"].max() <= 1 or rows["efficiency"].max() > 100):
        return rows.index[int(rows["efficiency"].argmax())], text(
            "mains.curve.efficiency", model=model
        )
    return None


def _pump(model: str, rows: pd.DataFrame) -> Pump:
    def curve(name: str, scale: float = 1.0) -> tuple[tuple[float, float], ...]:
        if name not in rows:
            return ()
        points = rows[["flow_lps", name]].dropna().to_numpy().tolist()
        return tuple((flow / LITRES_PER_M3, figure * scale) for flow, figure in points)

    prices = curve("price")
    price = max(figure for _, figure in prices) if prices else None
    return Pump(model, curve("head_m"), curve("efficiency", 0.01), curve("npsh_m"), price)
