"""The user's scores of environmental effects, and their contingency plan."""

import math
from dataclasses import dataclass
from typing import Any

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding
from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.reader import read_table
from acueducto.words import Text, text

CRITERIA = {
    "intensity": ("intensidad", "intensidade"),
    "extent": ("extensión", "superficie", "extensão"),
    "recovery": ("recuperación", "reversibilidad", "recuperação"),
    "duration": ("duración", "duração"),
    "people": ("población afectada", "people affected", "población", "população afetada"),
}
COLUMNS = (
    Column("effect", aliases=("efecto", "impacto", "impact", "efeito")),
    Column("scenario", aliases=("escenario", "situación", "cenário")),
    Column("factor", aliases=("factor ambiental", "environmental factor", "fator")),
    *(Column(name, "number", aliases) for name, aliases in CRITERIA.items()),
    Column(
        "measure", aliases=("medida de mitigación", "mitigation measure", "mitigación", "medida")
    ),
    Column("stage", aliases=("etapa", "fase", "momento")),
    Column("cost", "number", ("costo", "costo de la medida", "custo")),
    Column("owner", aliases=("responsable", "responsible", "responsável")),
    Column("component", aliases=("componente",)),
    Column("hazard", aliases=("amenaza", "riesgo", "peligro", "risk", "ameaça")),
    Column("response", aliases=("respuesta", "acción", "medida de contingencia", "resposta")),
)
SCORES = (1, 2, 3)  # from the worst
_WITH_PROJECT = dict.fromkeys(("", "con", "with", "com"), True)
_WITH_PROJECT |= dict.fromkeys(("sin", "without", "sem"), False)


@dataclass(frozen=True)
class Effect:
    with_project: bool
    factor: str
    effect: str
    scores: tuple[int | None, ...]  # in the order of CRITERIA
    measure: str = ""
    stage: str = ""
    cost: float | None = None
    owner: str = ""
    sheet: str | None = None
    row: int | None = None

    @property
    def mean(self) -> float | None:
        """Unknown until every criterion is scored."""
        given = [score for score in self.scores if score is not None]
        return sum(given) / len(given) if len(given) == len(CRITERIA) else None

    @property
    def rank(self) -> int | None:
        return None if self.mean is None else round(self.mean)

    @property
    def needs_measure(self) -> bool:
        """What happens without the project is the baseline, and not its doing."""
        return self.with_project and self.rank in SCORES[:-1]


@dataclass(frozen=True)
class Contingency:
    component: str
    hazard: str
    response: str
    owner: str


@dataclass(frozen=True)
class EnvironmentScores:
    file: str | None = None
    effects: tuple[Effect, ...] = ()
    contingencies: tuple[Contingency, ...] = ()
    skipped_rows: int = 0
    findings: tuple[Finding, ...] = ()

    def summary(self) -> dict[str, Any]:
        read = {"rows": len(self.effects + self.contingencies), "skipped_rows": self.skipped_rows}
        return {"data": {"environment": read}} if self.file else {}


def read_environment(file: InputFile | None) -> EnvironmentScores:
    """A row with an effect is scored; one with a hazard belongs to the contingency plan."""
    if file is None:
        return EnvironmentScores()
    table = read_table(file, COLUMNS, "environment", one_of=("effect", "hazard"))
    blank = {column.name: math.nan if column.numeric else "" for column in COLUMNS}
    effects, plan, findings = [], [], list(table.findings)
    for index, found in enumerate(table.frame.to_dict("records")):
        row: dict[str, Any] = blank | {str(name): cell for name, cell in found.items()}
        if fault := _fault(row):
            findings.append(table.problem("environment.row", fault, index))
            continue
        if row["effect"]:
            effects.append(_effect(row))
        if row["hazard"]:
            response = row["response"] or row["measure"]
            plan.append(Contingency(row["component"], row["hazard"], response, row["owner"]))
    skipped = table.skipped_rows
    return EnvironmentScores(file.name, tuple(effects), tuple(plan), skipped, tuple(findings))


def _fault(row: dict[str, Any]) -> Text | None:
    if not (row["effect"] or row["hazard"]):
        return text("environment.nameless")
    if _with_project(row) is None:
        return text("environment.bad_scenario", found=row["scenario"])
    for name in CRITERIA:
        if not math.isnan(row[name]) and row[name] not in SCORES:
            criterion = text(f"environment.column.{name}")
            return text("environment.bad_score", criterion=criterion, found=row[name])
    return text("environment.negative_cost") if row["cost"] < 0 else None


def _with_project(row: dict[str, Any]) -> bool | None:
    return _WITH_PROJECT.get(fold(row["scenario"]).partition(" ")[0])


def _effect(row: dict[str, Any]) -> Effect:
    return Effect(
        bool(_with_project(row)),
        row["factor"] or row["component"],
        row["effect"],
        tuple(None if math.isnan(row[name]) else int(row[name]) for name in CRITERIA),
        row["measure"],
        row["stage"],
        None if math.isnan(row["cost"]) else row["cost"],
        row["owner"],
        row["sheet"] or None,
        int(row["row"]),
    )
