"""The record kept through a calculation: its inputs, its arithmetic and its verdicts."""

from dataclasses import dataclass, field

from acueducto.core.findings import Finding, Status
from acueducto.core.norms import stated_or_norm
from acueducto.core.workings import Given, Origin, Working
from acueducto.words import Text, text
from acueducto_rules import Fact, Pack


@dataclass
class Calculation:
    """Names are those of the catalogue entries `<topic>.given.*` and `<topic>.working.*`."""

    norm: Pack
    facts: dict[str, Fact | None] = field(default_factory=dict)  # to look rules up with
    topic: str = ""
    subject: str = ""
    givens: list[Given] = field(default_factory=list)
    workings: list[Working] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def given(self, name: str, value: float, unit: str, origin: Origin) -> float:
        self.keep(Given(text(f"{self.topic}.given.{name}"), float(value), unit, origin))
        return value

    def keep(self, given: Given) -> None:
        if given not in self.givens:
            self.givens.append(given)

    def stated_or(self, name: str, stated: float | None, assumed: float, unit: str) -> float:
        if stated is None:
            return self.given(name, assumed, unit, "assumed")
        return self.given(name, stated, unit, "stated")

    def from_norm(self, name: str, rule_id: str, unit: str, **facts: Fact | None) -> float | None:
        found = stated_or_norm(
            text(f"{self.topic}.given.{name}"), unit, None, self.norm, rule_id, **self.facts | facts
        )
        if found is None:
            return None
        self.keep(found[1])
        return found[0]

    def work(
        self,
        name: str,
        equation: str,
        value: float,
        unit: str,
        of: str | Text = "",
        /,
        **terms: float,
    ) -> float:
        """Record `symbol = formula`, and give its value back. `of` names the pipe concerned."""
        symbol, _, formula = equation.partition(" = ")
        figures = {term: float(figure) for term, figure in terms.items()}
        label = text(f"{self.topic}.working.{name}", pipe=of)
        self.workings.append(Working(label, symbol, formula, figures, float(value), unit))
        return float(value)

    def find(
        self,
        check: str,
        status: Status,
        words: Text,
        value: float | None = None,
        limit: float | None = None,
        unit: str | None = None,
        at: tuple[float, float] | None = None,
    ) -> None:
        x, y = at or (None, None)
        value, limit = (None if figure is None else float(figure) for figure in (value, limit))
        worded = text(f"{self.topic}.about", subject=self.subject, finding=words)
        self.findings.append(
            Finding(check, status, worded, self.subject, value, limit, unit, x=x, y=y)
        )
