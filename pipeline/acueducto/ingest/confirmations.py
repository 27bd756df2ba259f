"""The sheet of rules as the engineer filled it in, and the packs that it makes."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from acueducto.campaign.confirming import (
    FIGURES,
    SEPARATOR,
    Confirmation,
    can_be_dropped,
    confirmed,
)
from acueducto.campaign.folder import is_pack_path
from acueducto.campaign.inputs import InputFile
from acueducto.campaign.packs import read_pack, shipped_pack, worded
from acueducto.core.findings import Finding, InputRefused, problem, refuse_if_blocked
from acueducto.ingest.table.columns import Column, Kind
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.reader import read_table
from acueducto.words import LANGUAGES, Language, Text, say, text
from acueducto_rules import InvalidPack, parse_pack
from acueducto_rules.writing import pack_text

_NONE = ("none", "no limit", "ninguno", "ninguna", "sin limite")


def packs_from(file: InputFile, folder: Path, language: Language) -> dict[str, str]:
    """By the name that the campaign uses now, the text of the pack to take its place."""
    read, texts = _read(file), {}
    faults: list[Finding] = []
    for name in dict.fromkeys(one.pack for one in read):
        own = [one for one in read if one.pack == name]
        mine = is_pack_path(name)
        pack = read_pack(folder / name, name) if mine else shipped_pack(name)
        for one in own:
            rule = next(filter(one.is_of, pack.rules), None)
            if rule is None:
                faults.append(_fault(file, one.row, text("rules.sheet.unknown_key")))
            elif one.value is None and not can_be_dropped(rule, own):
                faults.append(_fault(file, one.row, text("rules.sheet.needed")))
        if faults:
            continue
        source = say("rules.sheet.source", language, norm=pack.code)
        texts[name] = pack_text(confirmed(pack, not mine, own, source))
        try:
            parse_pack(texts[name], name)
        except InvalidPack as invalid:
            for fault in invalid.problems:
                row = next((one.row for one in own if one.rule.split()[0] == fault.rule), None)
                faults.append(_fault(file, row, worded(fault)))
    refuse_if_blocked(faults)
    return texts


def _fault(file: InputFile, row: int | None, words: Text) -> Finding:
    return problem("norms.sheet", words, file=file.name, row=row)


def _column(name: str, kind: Kind = "text") -> Column:
    headings = tuple(say(f"rules.column.{name}", language) for language in LANGUAGES)
    return Column(name, kind, headings, required=True, blank_ok=name != "key")


def _read(file: InputFile) -> list[Confirmation]:
    columns = (_column("key"), _column("official"), _column("clause"), _column("date", "date"))
    table = read_table(file, columns, "norms")
    refuse_if_blocked(table.findings)
    found = list(_rows(file, table.frame))
    refuse_if_blocked(one for one in found if isinstance(one, Finding))
    read: dict[Confirmation, Confirmation] = {}
    for one in (one for one in found if isinstance(one, Confirmation)):
        first = read.setdefault(replace(one, value=None, clause="", date="", row=0), one)
        if first.value != one.value:
            raise InputRefused([_fault(file, one.row, text("rules.sheet.twice", row=first.row))])
    if not read:
        raise InputRefused([_fault(file, None, text("rules.sheet.blank"))])
    return list(read.values())


def _rows(file: InputFile, frame: pd.DataFrame) -> Iterator[Confirmation | Finding]:
    for row in frame.to_dict("records"):
        official, clause, date = (
            "" if pd.isna(row[name]) else str(row[name]) for name in ("official", "clause", "date")
        )
        key, at = str(row["key"]).rsplit(SEPARATOR, 2), int(row["row"])
        if not (official or clause or date):
            continue
        if len(key) != 3 or key[2] not in FIGURES:
            yield _fault(file, at, text("rules.sheet.unknown_key"))
        elif not (official and clause and date):
            yield _fault(file, at, text("rules.sheet.incomplete"))
        else:
            try:
                value = None if fold(official) in _NONE else _figure(official)
                yield Confirmation(key[0], key[1], key[2], value, clause, date[:10], at)
            except ValueError:
                yield _fault(file, at, text("rules.sheet.not_figure", found=official))


def _figure(written: str) -> float:
    """With either decimal mark. 1,500 could be either, and a limit is not guessed.

    >>> _figure("0,003"), _figure("1.5")
    (0.003, 1.5)
    """
    whole, comma, part = written.partition(",")
    if comma and len(part) == 3 and whole.strip("0"):
        raise ValueError(written)
    if not 0 <= (figure := float(written.replace(",", "."))) < 1e15:
        raise ValueError(written)
    return figure
