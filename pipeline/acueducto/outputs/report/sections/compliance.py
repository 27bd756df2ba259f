"""The compliance matrix: every check that rests on a norm, with how well its rule is known."""

from collections.abc import Iterator
from dataclasses import replace

from acueducto.core.findings import Finding
from acueducto.outputs.digest import SECTIONS, alike, is_crowd, section_of
from acueducto.outputs.report.blocks import (
    NOT_KNOWN,
    Banner,
    Block,
    Cell,
    Paragraph,
    Row,
    Words,
    figure_column,
    table,
    text_column,
)
from acueducto.outputs.report.limits import comparison_in
from acueducto.outputs.report.remarks import status_words
from acueducto.outputs.report.study import Study
from acueducto.words import text

_MOST_ALIKE = 8
_COLUMNS = (
    text_column("requirement", 3.6),
    figure_column("value", width=2),
    figure_column("limit", width=2.2),
    text_column("clause", 1.2),
    text_column("rule", 1.3),
    text_column("outcome", 1.5),
)


def compliance(study: Study) -> Iterator[Block]:
    normed = [
        found for found in study.findings.every if found.norm and found.check != "water.verdict"
    ]
    if normed:
        unverified = len({(f.check, f.norm) for f in normed if f.evidence == "unverified"})
        yield Paragraph(text("report.about.compliance"))
        yield Banner(text("report.about.caveat", count=unverified), "warn")
        # Whoever reads the matrix alone must not miss a failure for its resting on no norm.
        failed = [f for f in study.findings.every if f.status == "fail" and not f.norm]
        yield from table(text("report.caption.compliance"), _COLUMNS, _rows(study, normed + failed))
    elif not (study.design_norm.rules or study.water_norms):
        yield Banner(text("report.about.no_norm"), "unknown")
    waived = alike(found for found in study.findings.every if found.waiver)
    yield from table(
        text("report.caption.waivers"),
        (text_column("finding", 3), figure_column("cases", width=0.6), text_column("reason", 3)),
        ((group[0].text, str(len(group)), group[0].waiver or "") for group in waived),
    )


def _rows(study: Study, findings: list[Finding]) -> Iterator[Row]:
    by_topic: dict[tuple[str, str, str], list[Finding]] = {}
    for found in sorted(findings, key=lambda found: SECTIONS.index(section_of(found))):
        section = section_of(found)
        source = found.subject if section == "water" else ""
        by_topic.setdefault((section, source, found.norm or ""), []).append(found)
    for (section, source, norm), found_here in by_topic.items():
        topic = (
            text("report.heading.water", id=source) if source else text(f"report.section.{section}")
        )
        basis = study.norm_name(norm) if norm else text("report.by_calculation")
        title = text("report.joined", first=topic, second=basis)
        yield (Cell(title, "group", span=len(_COLUMNS)),)
        for group in alike(found_here):
            shown = len(group) if len(group) <= _MOST_ALIKE + 1 else _MOST_ALIKE
            shown = 1 if is_crowd(group) else shown  # its section has the table of cases
            yield from (_row(found) for found in group[:shown])
            if rest := len(group) - shown:
                more = Cell(text("report.more_alike", count=rest), "muted", span=len(_COLUMNS) - 1)
                yield more, Cell(status_words(group[0]), group[0].status)


def _row(finding: Finding) -> Row:
    compared = comparison_in(finding.text)
    check: Row = (
        (compared.what, compared.value, compared.limit)
        if compared
        else (Cell(finding.text, span=3),)
    )
    if finding.note:
        first = check[0] if isinstance(check[0], Cell) else Cell(check[0])
        check = (replace(first, note=finding.note), *check[1:])
    rule: Words | Cell = ""
    if finding.evidence:
        doubted = finding.evidence == "unverified"
        rule = Cell(text(f"rules.show.evidence_{finding.evidence}"), "warn" if doubted else "muted")
    return *check, finding.clause or NOT_KNOWN, rule, Cell(status_words(finding), finding.status)
