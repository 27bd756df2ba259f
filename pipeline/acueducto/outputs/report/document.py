"""The report's sections in their order, and its setting as a PDF."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, is_dataclass
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import Any

from acueducto.outputs.digest import SECTIONS, is_worth_reading, section_of
from acueducto.outputs.figures.names import one_line
from acueducto.outputs.report.blocks import Block, Cell, Heading, Picture, Remarks
from acueducto.outputs.report.opening import Opening, opening
from acueducto.outputs.report.remarks import crowd_tables, remarks
from acueducto.outputs.report.sections.alternatives import alternatives
from acueducto.outputs.report.sections.compliance import compliance
from acueducto.outputs.report.sections.costs import budget, environment, schedule
from acueducto.outputs.report.sections.data import data
from acueducto.outputs.report.sections.demand import demand, population
from acueducto.outputs.report.sections.mains import mains, surge
from acueducto.outputs.report.sections.network import network
from acueducto.outputs.report.sections.power import pumps_and_power
from acueducto.outputs.report.sections.sources import sources
from acueducto.outputs.report.sections.tanks import tanks
from acueducto.outputs.report.sections.water import water
from acueducto.outputs.report.study import Study
from acueducto.words import Language, Text, catalogue, text

_WRITERS: tuple[Callable[[Study], Iterator[Block]], ...] = (
    data, population, demand, water, sources, mains, pumps_and_power, surge, tanks,
    network, alternatives, budget, schedule, environment, compliance,
)  # fmt: skip


@dataclass(frozen=True)
class Report:
    language: Language
    running_name: str
    synthetic: bool
    version: str
    opening: Opening
    blocks: tuple[Block, ...]


def compose(study: Study) -> Report:
    """A section with neither content nor findings is left out."""
    blocks: list[Block] = []
    # That a limit of the norm is met is said once, in the compliance matrix.
    told = [f for f in study.findings.every if f.status != "pass" or f.evidence is None]
    # The data chapter has the columns that were read as a table.
    told = [f for f in told if is_worth_reading(f) and not f.check.endswith(".columns")]
    for name, write in zip(SECTIONS, _WRITERS, strict=True):
        body = list(write(study))
        own = [finding for finding in told if section_of(finding) == name]
        if found := tuple(remarks(study, own)):
            body += [Heading(text("report.heading.findings"), listed=False)] if body else []
            body += [Remarks(found, name), *crowd_tables(own, study.settings.language)]
        if body:
            blocks += [Heading(text(f"report.section.{name}"), 1), *body]
    settings = study.settings
    name = one_line(settings.name, 60)
    product = version("acueducto")
    return Report(
        settings.language, name, settings.synthetic, product, opening(study), tuple(blocks)
    )


def write_report(path: Path, study: Study) -> None:
    """All words reach Typst as JSON strings, which it never reads as markup."""
    import typst

    report = compose(study)
    prefix, words = "report.page.", catalogue("report", report.language)
    page = {key.removeprefix(prefix): words[key] for key in words if key.startswith(prefix)}
    paper = study.settings.outputs.paper
    content = json.dumps(_plain(report, report.language) | {"words": page, "paper": paper})
    template = (files(__package__) / "report.typ").read_bytes()
    compiler = typst.Compiler(template, root=path.parent, ignore_system_fonts=True)
    path.write_bytes(compiler.compile(sys_inputs={"report": content}, format="pdf"))  # type: ignore[arg-type]


def _plain(value: Any, language: Language) -> Any:
    if isinstance(value, Text):
        return _plain(value.say(language), language)
    if isinstance(value, str):
        return "".join(c if c.isprintable() or c in "\n\xa0" else " " for c in value)
    if isinstance(value, tuple):
        return [_plain(item, language) for item in value]
    if isinstance(value, Picture):
        caption = _plain(value.figure.caption, language)
        return {"is": "Picture", "caption": caption, "svg": value.figure.svg.decode("utf-8")}
    if not is_dataclass(value):
        return value
    plain = {field.name: _plain(getattr(value, field.name), language) for field in fields(value)}
    if isinstance(value, Cell) and value.capital and plain["words"][1:2].islower():
        plain["words"] = plain["words"][0].upper() + plain["words"][1:]
    return {"is": type(value).__name__, **plain}
