"""Findings in the report, and how those of a kind are shown."""

from collections.abc import Iterable, Iterator

from acueducto.core.findings import Finding
from acueducto.outputs.digest import alike, is_crowd
from acueducto.outputs.glossary import check_name
from acueducto.outputs.report.blocks import Block, Paragraph, Remark, Words, figure_column, table
from acueducto.outputs.report.study import Study
from acueducto.words import Language, Text, number, text

_MOST_ALIKE = 5
_ABREAST, _MOST_IN_TABLE = 4, 160  # cases side by side, and in all


def status_words(finding: Finding) -> Text:
    status = text(f"finding.status.{finding.status}")
    if finding.set_aside:
        return text("report.set_aside", status=status)
    return text("report.waived", status=status) if finding.waiver else status


def grounds(study: Study, finding: Finding) -> str:
    """The verdict on a water names its norm itself."""
    return "" if finding.check == "water.verdict" else study.citation(finding.norm, finding.clause)


def remarks(study: Study, findings: Iterable[Finding]) -> Iterator[Remark]:
    language = study.settings.language
    for group in alike(findings, across_norms=True):
        shown = len(group) if len(group) <= _MOST_ALIKE + 1 else _MOST_ALIKE
        first, status = group[0], status_words(group[0])
        if is_of_parameter(first) and len({found.norm for found in group}) == len(group) > 1:
            # The table of results has each norm's limit already.
            others = tuple(grounds(study, found) for found in group[1:])
            also = text("report.also_under", citation=grounds(study, first), others=others)
            yield Remark(first.status, status, first.message(language), also)
            continue
        if is_crowd(group):
            words = text("report.crowd", worst=first.message(language), count=len(group))
            yield Remark(first.status, status, words, grounds(study, first))
            continue
        for found in group[:shown]:
            yield Remark(found.status, status, found.message(language), grounds(study, found))
        if rest := len(group) - shown:
            yield Remark(first.status, status, text("report.more_alike", count=rest))


def crowd_tables(findings: Iterable[Finding], language: Language) -> Iterator[Block]:
    """For each kind that `remarks` tells once, the subject and figure of every case."""
    for group in filter(is_crowd, alike(findings, across_norms=True)):
        first, listed = group[0], group[:_MOST_IN_TABLE]
        cells: list[Words] = [
            part for f in listed for part in (f.subject, number(f.value or 0.0, 3))
        ]
        cells += [""] * (-len(cells) % (2 * _ABREAST))
        rows = [tuple(cells[at : at + 2 * _ABREAST]) for at in range(0, len(cells), 2 * _ABREAST)]
        columns = (figure_column("subject"), figure_column("value", first.unit or "")) * _ABREAST
        what = check_name(first.check, language) or text("report.caption.other_cases")
        yield from table(
            text("report.caption.crowd", what=what, status=status_words(first)), columns, rows
        )
        if rest := len(group) - len(listed):
            yield Paragraph(text("report.more_alike", count=rest), small=True)


def is_of_parameter(finding: Finding) -> bool:
    return finding.family == "water" and finding.check not in ("water.verdict", "water.required")
