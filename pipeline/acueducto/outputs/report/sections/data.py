"""The basis of the design: its norms, its files and what was read from them."""

from collections.abc import Iterator

from acueducto.ingest.crs import crs_label, is_placed
from acueducto.ingest.table.account import quantities
from acueducto.outputs.report.blocks import (
    Block,
    Cell,
    Column,
    Paragraph,
    Row,
    Words,
    fact,
    facts,
    figure_column,
    fixed,
    table,
    text_column,
)
from acueducto.outputs.report.study import Study
from acueducto.outputs.review import flattened
from acueducto.words import Text, has, text

_DIGEST_LENGTH = 16


def data(study: Study) -> Iterator[Block]:
    yield Paragraph(text("report.about.data"))
    yield from facts(text("report.caption.basis"), _basis(study))
    files = ((name, digest[:_DIGEST_LENGTH]) for name, digest in study.digests.items())
    columns = (text_column("file"), text_column("digest", 1.2))
    yield from table(text("report.caption.files"), columns, files)
    yield from facts(text("report.caption.read"), _counts(study))
    widths = {"file": 1.2, "quantity": 1.0, "column": 2.0, "unit": 1.0}
    heads = (Column(text(f"table.head.{name}"), "", w, "left") for name, w in widths.items())
    yield from table(text("table.head.caption"), heads, _columns(study))
    lots = (text_column("use", 2), text_column("lot_status", 2))
    counts = (figure_column("lots"), figure_column("people"))
    yield from table(text("report.caption.census"), lots + counts, _census(study))


def _basis(study: Study) -> Iterator[tuple[Words, Words]]:
    settings = study.settings
    yield fact("project", settings.name)
    if settings.location:
        yield fact("location", settings.location)
    if settings.crs:
        placed = is_placed(settings.crs)
        yield fact("crs", crs_label(settings.crs) if placed else text("report.local_crs"))
    for file in study.survey_files:
        if file.crs:
            shift = f" ({file.shift.name})" if file.shift else ""
            yield fact("file_crs", file.crs + shift, name=file.name)
    if study.design_norm.rules:
        yield fact("design_norm", study.design_norm.title or study.design_norm.id)
    for norm in study.water_norms:
        yield fact("water_norm", norm.title or norm.id)
    if study.mains.by_id or study.distribution.network.pipes:
        friction = study.distribution.friction
        yield fact("friction", friction.formula.title())
        yield fact("temperature", fixed(friction.temperature_c, 0, "°C"))


def _counts(study: Study) -> Iterator[tuple[Words, Words]]:
    read, skipped = study.summary.get("data", {}), 0
    for key, count in flattened(read):
        kind, name = key.partition(".")[0], key.rpartition(".")[2]
        source = key[len(kind) + 1 : -len(name) - 1]
        if name == "skipped_rows":
            skipped += count
        elif count and has(words := f"report.read.{kind}_{name}"):
            yield text(words, id=source), fixed(count, 0)
    if read:
        yield text("report.read.skipped"), fixed(skipped, 0)


def _columns(study: Study) -> Iterator[Row]:
    """Which column and unit gave each quantity; once where a file's sheets are read alike."""
    told: dict[str, dict[str, Text]] = {}
    for finding in study.findings.every:
        for one in quantities(finding):
            told.setdefault(finding.file or "", {}).setdefault(repr(one), one)
    for file, read in sorted(told.items()):
        for index, one in enumerate(read.values()):
            name, unit = one.values["name"], one.values.get("unit", "")
            label = (
                text(key) if has(key := f"table.name.{name}") else text("table.as_is", words=name)
            )
            where = text("table.as_is", words=one.values["columns"])
            yield (
                "" if index else file,
                label,
                where,
                text("table.as_is", words=unit) if unit else "",
            )


def _census(study: Study) -> Iterator[Row]:
    lots = study.census.lots
    if lots.empty:
        return
    counted = lots.groupby(["use", "status"])["people"].agg(["size", "sum"]).reset_index()
    for row in counted.sort_values("size", ascending=False, kind="stable").to_dict("records"):
        use, status = f"demand.use.{row['use']}", text(f"report.lot.{row['status']}")
        name = Cell(text(use), capital=True) if has(use) else row["use"]
        yield name, status, fixed(row["size"], 0), fixed(row["sum"], 0)
    totals = (fixed(len(lots), 0), fixed(lots["people"].sum(), 0))
    yield Cell(text("report.total"), "total", span=2), *(Cell(sum_, "total") for sum_ in totals)
