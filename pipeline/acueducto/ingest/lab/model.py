"""Lab results, as read."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from acueducto.core.findings import Finding
from acueducto.words import Text

# "ND" is below a detection limit that the report does not give; "?" could not be read.
Qualifier: TypeAlias = Literal[
    "", "<", ">", "ND", "absent", "present", "acceptable", "objectionable", "?"
]
BEYOND_ANY_LIMIT = 1e12  # a value that is not known at all, in a form that JSON can store
Fault: TypeAlias = Literal["parameter", "unit", "value"]


@dataclass(frozen=True)
class Result:
    source: str  # as the report names it; empty if it does not
    parameter: str  # its id, or the name as written if that is unknown
    qualifier: Qualifier
    value: float | None
    unit: str  # the parameter's own, to which the value was converted; as written if unknown
    date: str = ""  # ISO; as written if it is no date
    sample: str = ""  # tells apart the samples of one source and date
    fault: Fault | None = None  # what keeps it from being judged
    written: str = ""  # the cell
    file: str = ""
    sheet: str = ""
    row: int | None = None
    dissolved: bool = False  # of a filtered sample, so the total that norms limit may be higher
    converted_from: str = ""  # the report's unit and basis, where they are not the parameter's own
    # The value on another reading that the report leaves open, such as nitrate as N, and why.
    otherwise: float | None = None
    doubt: Text | None = None


@dataclass(frozen=True)
class Lab:
    results: tuple[Result, ...] = ()
    skipped_rows: int = 0
    findings: tuple[Finding, ...] = ()

    def summary(self) -> dict[str, Any]:
        if not self.results:
            return {}
        counts = {
            "results": len(self.results),
            "not_understood": sum(result.fault is not None for result in self.results),
            "skipped_rows": self.skipped_rows,
        }
        return {"data": {"lab": counts}}
