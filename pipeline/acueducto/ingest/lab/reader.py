"""Lab reports as one result a row, with every doubt about them reported."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

import pandas as pd

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, InputRefused, Status, problem, some
from acueducto.ingest.lab.blocks import Entry
from acueducto.ingest.lab.caveats import with_caveats, with_own_caveats
from acueducto.ingest.lab.headers import Vocabulary, is_setting, names_limits
from acueducto.ingest.lab.layout import scan_sheet
from acueducto.ingest.lab.likely import guideline
from acueducto.ingest.lab.model import Lab, Result
from acueducto.ingest.lab.parameters import nearest, parameters
from acueducto.ingest.lab.results import Dialect, has_thousandths, understood
from acueducto.ingest.table.account import accounted, read_as
from acueducto.ingest.table.dates import parse_date
from acueducto.ingest.table.model import CellError, Sheet
from acueducto.ingest.table.numbers import decimal_mark
from acueducto.ingest.table.sheets import read_sheets
from acueducto.words import Text, text

PRINTED = ("source", "parameter", "qualifier", "value", "unit", "date")
# Sea water conducts 50 mS/cm and saturated brine about 250.
_SALTIEST_US_CM = 250_000.0


def read_labs(files: Sequence[InputFile]) -> Lab:
    labs = []
    for file in files:
        try:
            labs.append(read_lab(file))
        except InputRefused as refusal:
            labs.append(Lab(findings=refusal.findings))
    return Lab(
        tuple(result for lab in labs for result in lab.results),
        sum(lab.skipped_rows for lab in labs),
        tuple(finding for lab in labs for finding in lab.findings),
    )


def read_lab(file: InputFile) -> Lab:
    if strange := [name for name in (*file.spec.columns, *file.spec.units) if not is_setting(name)]:
        raise InputRefused(
            [problem("lab.table", text("lab.setting", names=some(strange)), file=file.name)]
        )
    words = Vocabulary.of(file.spec.columns)
    results: list[Result] = []
    findings: list[Finding] = []
    skipped_rows = 0
    sheets = read_sheets(file, "lab")
    for sheet in sheets:
        scan = scan_sheet(sheet, words)
        decimal = sheet.decimal or decimal_mark(entry.cell for entry in scan.entries)
        stated, fine = bool(file.spec.decimal), has_thousandths(scan.entries, words)
        dialect = Dialect(words, decimal, file.spec.units, scan.notes, stated, fine)
        read, faults = _results(scan.entries, dialect, sheet)
        read = with_caveats(read, scan, sheet.name)
        faults += {repr(found.text): found for found in reversed(scan.findings)}.values()
        results += (replace(result, file=file.name) for result in read)
        skipped_rows += len(scan.skipped)
        if scan.skipped:
            rows = some(map(str, scan.skipped))
            faults.append(Finding("lab.skipped", "warn", text("lab.skipped", rows=rows)))
        if scan.noted:
            noted = text("lab.noted", rows=some(map(str, scan.noted)))
            faults.append(Finding("lab.skipped", "warn", noted))
        if scan.unused:
            unused = text("lab.unused", columns=tuple(dict.fromkeys(scan.unused)))
            faults.append(Finding("lab.unused_column", "unknown", unused))
        if scan.stray:
            stray = text("lab.stray", rows=some(map(str, scan.stray)))
            faults.append(problem("lab.table", stray))
        elif not scan.entries:
            faults.append(Finding("lab.skipped", "warn", text("lab.no_table")))
        findings += sheet.findings
        findings += (replace(fault, file=file.name, sheet=sheet.name or None) for fault in faults)
    if not results and not any(finding.blocking for finding in findings):
        headed = [len(row) > 2 for sheet in sheets for row in sheet.rows] == [True]
        fault = text("table.no_rows" if headed else "lab.no_table")
        raise InputRefused([problem("lab.table", fault, file=file.name)])
    results = _with_sheets_as_sources(_without_limits(results, findings))
    if "conductivity" not in file.spec.units:
        results = _with_possible_conductivity(results, findings)
    findings += _conversions(results)
    return Lab(
        tuple(results), skipped_rows, (*findings, *_not_understood(results), *_doubted(results))
    )


def printed(file: InputFile, crs: str | None) -> tuple[pd.DataFrame, tuple[Finding, ...]]:
    lab = read_lab(file)
    # What is printed can be read again, so it must not state a basis that decides the verdict.
    results = (
        replace(r, unit=parameters()[r.parameter].unit) if _hangs_on_basis(r) else r
        for r in lab.results
    )
    rows = [[getattr(result, name) for name in PRINTED] for result in results]
    return pd.DataFrame(rows, columns=list(PRINTED)).astype({"value": float}), lab.findings


def _results(
    entries: list[Entry], dialect: Dialect, sheet: Sheet
) -> tuple[list[Result], list[Finding]]:
    results, findings, dates = [], [], {"": ""}
    for entry in entries:
        if entry.date not in dates:
            try:
                dates[entry.date] = parse_date(entry.date, sheet.day_first).date().isoformat()
            except CellError as error:
                # No verdict rests on a date, so the result is kept, with the date as written.
                dates[entry.date] = entry.date
                findings.append(Finding("lab.date", "warn", error.words, row=entry.row))
        try:
            result = understood(entry, dialect, dates[entry.date])
            results.append(with_own_caveats(result, entry, dialect.notes))
        except CellError as error:
            findings.append(problem("lab.cell", error.words, row=entry.row))
    return results, findings


def _conversions(results: list[Result]) -> Iterator[Finding]:
    """The account of the results that were converted, and from what."""
    first = {(r.parameter, r.converted_from): r for r in reversed(results) if r.converted_from}
    read = [
        read_as(
            parameters()[r.parameter].name, (text("finding.row", row=r.row or 0),), r.converted_from
        )
        for r in reversed(first.values())
    ]
    if read:
        yield Finding("lab.columns", "pass", accounted(read, ()), file=results[0].file)


def _is_like_limits(result: Result) -> bool:
    return result.doubt is not None and result.doubt.key == "lab.like_limits"


def _without_limits(results: list[Result], findings: list[Finding]) -> list[Result]:
    """Beside the sheet of results, a workbook often has one of the norm under the same headers."""
    limits = {result.sheet for result in results if _is_like_limits(result)}
    limits = {name for name in limits if names_limits(name)}
    kept = [result for result in results if result.sheet not in limits]
    for sheet in sorted(limits) if kept else ():
        first = next(result for result in results if result.sheet == sheet)
        findings.append(_at(first, "lab.skipped", text("lab.limits_sheet"), "warn"))
    return kept or results


def _hangs_on_basis(result: Result) -> bool:
    if result.doubt is None or result.doubt.key != "lab.no_basis":
        return False
    limit = guideline(parameters()[result.parameter])
    return limit is not None and (result.value or 0) <= limit < (result.otherwise or 0)


def _doubted(results: list[Result]) -> Iterator[Finding]:
    """Most reports give no basis, so that is told only where it decides the verdict."""
    seen = set()
    for result in results:
        doubt = result.doubt
        if doubt is None or result.fault:
            continue
        if (
            key := (doubt.key, doubt.values.get("id"), doubt.values.get("remark"))
        ) not in seen and (doubt.key != "lab.no_basis" or _hangs_on_basis(result)):
            seen.add(key)
            yield _at(result, "lab.doubt", doubt, "warn")


def _with_sheets_as_sources(results: list[Result]) -> list[Result]:
    """Undated sheets that name no source and repeat their parameters are each of another water."""
    bare = {(r.parameter, r.sheet) for r in results if not r.source and not r.date}
    # Sheets by kind of analysis may share a parameter or two, such as the pH.
    if not bare or len(bare) < 1.5 * len({parameter for parameter, _ in bare}):
        return results
    if any(re.fullmatch(r"(?i)(?:hoja|sheet|planilha|folha|p[aá]g\w*) ?\d+", s) for _, s in bare):
        return results
    return [replace(result, source=result.source or result.sheet) for result in results]


def _with_possible_conductivity(results: list[Result], findings: list[Finding]) -> list[Result]:
    """A µ typed in the Symbol font becomes an m, and the figures a thousand times any water's."""
    measured = [r for r in results if r.parameter == "conductivity" and r.value and not r.fault]
    typical = median(result.value or 0.0 for result in measured) if measured else 0.0
    if typical <= _SALTIEST_US_CM:
        return results
    words = text("lab.conductivity", value=typical / 1000)
    findings.append(_at(measured[0], "lab.unit", words, "warn"))
    mislabelled = set(measured)
    return [replace(r, value=(r.value or 0) / 1000) if r in mislabelled else r for r in results]


def _not_understood(results: list[Result]) -> Iterator[Finding]:
    """One finding for each unknown name or unit and each unreadable text, where first seen."""
    seen: dict[tuple[str, ...], list[Result]] = {}
    for result in results:
        if result.fault:
            detail = {"parameter": "", "unit": result.unit, "value": result.written}[result.fault]
            seen.setdefault((result.fault, result.parameter, detail), []).append(result)
    for first, *others in seen.values():
        words = why_unread(first)
        if first.fault == "parameter" and (near := nearest(first.parameter)):
            words = text(
                "lab.did_you_mean", fault=words, name=near.name, id=near.id, written=first.parameter
            )
        if others:
            words = text("lab.repeated", fault=words, count=len(others))
        yield _at(first, f"lab.{first.fault}", words, "unknown")


def why_unread(result: Result) -> Text:
    if result.doubt:
        return result.doubt
    if result.fault == "parameter":
        return text("lab.unknown_parameter", name=result.parameter)
    parameter = parameters()[result.parameter]
    if result.fault == "value":
        return text("lab.unknown_value", name=parameter.name, cell=result.written)
    return text(
        "lab.unknown_unit",
        name=parameter.name,
        unit=result.unit or "—",
        id=parameter.id,
        own=parameter.full_unit,
    )


def _at(result: Result, check: str, words: Text, status: Status) -> Finding:
    return Finding(
        check, status, words, file=result.file, sheet=result.sheet or None, row=result.row
    )
