"""What changed between two stored runs, in an engineer's terms."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from acueducto.core.findings import STATUSES
from acueducto.history.runs import StoredRun
from acueducto.outputs.review import flattened

_SAME_PRESSURE_M = 0.005
_SAME_DIAMETER_MM = 0.005
_NAMING_ONLY_OFFENDERS = ("network.", "households.pressure", "operation.pressure")


@dataclass(frozen=True)
class Change:
    """None on one side means that it was not there, or had no value."""

    name: str
    before: Any
    after: Any


@dataclass(frozen=True)
class FindingChange:
    check: str
    subject: str
    before: str | None  # its status
    after: str | None
    message: str


@dataclass(frozen=True)
class Difference:
    before: str  # campaign@run
    after: str
    inputs: tuple[Change, ...]  # files, packs and the version, by hash
    figures: tuple[Change, ...]  # of summary.json
    pipes: tuple[Change, ...]  # inner diameter in mm
    pressures: tuple[Change, ...]  # at peak hour in m, the greatest change first
    new_findings: tuple[FindingChange, ...]  # or graver than they were
    resolved_findings: tuple[FindingChange, ...]  # that now pass, or are milder
    dropped_findings: tuple[FindingChange, ...]  # no longer checked, which is not the same


def compare(before: StoredRun, after: StoredRun) -> Difference:
    def column_changes(table: str, column: str, within: float) -> tuple[Change, ...]:
        return _changes(_by_id(before, table, column), _by_id(after, table, column), within)

    pressures = column_changes("nodes", "pressure_m", _SAME_PRESSURE_M)
    new, resolved, dropped = finding_changes(before.table("findings"), after.table("findings"))
    return Difference(
        _label(before),
        _label(after),
        _changes(_sources(before), _sources(after)),
        _changes(_figures(before), _figures(after)),
        column_changes("pipes", "inner_mm", _SAME_DIAMETER_MM),
        tuple(sorted(pressures, key=_size, reverse=True)),
        new,
        resolved,
        dropped,
    )


def _label(run: StoredRun) -> str:
    return f"{run.record.campaign}@{run.record.run_id}"


def _sources(run: StoredRun) -> dict[str, Any]:
    record = run.record
    return (
        record.inputs | record.packs | {"acueducto": f"{record.version}+{record.code_sha256[:8]}"}
    )


def _figures(run: StoredRun) -> dict[str, Any]:
    return {key: value for key, value in flattened(run.summary) if not isinstance(value, list)}


def _by_id(run: StoredRun, table: str, column: str) -> dict[str, Any]:
    frame = run.table(table).reindex(columns=["id", column]).dropna()
    return dict(zip(frame["id"].tolist(), frame[column].tolist(), strict=True))


def _changes(
    before: dict[str, Any], after: dict[str, Any], within: float = 0
) -> tuple[Change, ...]:
    changes = (Change(name, before.get(name), after.get(name)) for name in before | after)
    return tuple(change for change in changes if not _same(change.before, change.after, within))


def _same(before: Any, after: Any, within: float) -> bool:
    if isinstance(before, float) and isinstance(after, float):
        return math.isclose(before, after, rel_tol=1e-6, abs_tol=within)
    return bool(before == after)


def _size(change: Change) -> float:
    return -1 if None in (change.before, change.after) else abs(change.after - change.before)


def finding_changes(before: pd.DataFrame, after: pd.DataFrame) -> list[tuple[FindingChange, ...]]:
    was, now = _gravest(before), _gravest(after)
    judged = {(check, status) for (check, _), (status, _) in now.items() if status != "unknown"}
    solved = ("network.solution", "fail") not in judged
    rechecked = {c for c, _ in judged if solved and c.startswith(_NAMING_ONLY_OFFENDERS)}
    new: list[FindingChange] = []
    resolved: list[FindingChange] = []
    dropped: list[FindingChange] = []
    for check, subject in was | now:
        old, old_message = was.get((check, subject), (None, ""))
        status, message = now.get((check, subject), (None, old_message))
        change = FindingChange(check, subject, old, status, message)
        if _rank(status) > _rank(old):
            new.append(change)
        elif _rank(status) < _rank(old):
            # Arsenic missing from the new lab sheet is not arsenic resolved. A network's checks
            # name only the offenders, so there an absent subject is one that now passes.
            passes = status is None and check in rechecked
            (resolved if passes or status in ("pass", "warn") else dropped).append(change)
    return [tuple(new), tuple(resolved), tuple(dropped)]


def _gravest(findings: pd.DataFrame) -> dict[tuple[str, str], tuple[str, str]]:
    rows = sorted(findings.to_dict("records"), key=lambda row: _rank(row["status"]))
    return {(row["check_id"], row["subject"]): (row["status"], row["message"]) for row in rows}


def _rank(status: str | None) -> int:
    return next((rank for rank, known in enumerate(STATUSES) if known == status), 0)
