"""Reading an EPANET file in any encoding and with either decimal mark.

EPANET reads a figure that it cannot parse as zero, or as far as it can, and gives a pipe that lacks
its figures a default length and size. So fields are checked here, before it sees them.
"""

import re
from collections.abc import Iterator
from difflib import get_close_matches

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, InputRefused, problem, refuse_if_blocked
from acueducto.ingest.inp.formats import refuse_other_formats
from acueducto.ingest.inp.lines import (
    HYDRAULIC_SECTIONS,
    IDLE_SECTIONS,
    MAP_SECTIONS,
    NODE_SECTIONS,
    NUMBER,
    InpFile,
    Line,
    in_sections,
    split,
)
from acueducto.ingest.inp.slips import lone_points, slips
from acueducto.ingest.inp.versions import differences, modernised
from acueducto.ingest.table.decoding import as_utf8
from acueducto.words import Text, text

_KNOWN = (*HYDRAULIC_SECTIONS, *MAP_SECTIONS, *IDLE_SECTIONS)
# By section: the fields that a line needs, the first that is not an id, and the last that must be a
# number. Later ones may be either, and EPANET judges them.
_SHAPES = {
    "JUNCTIONS": (2, 1, 2),
    "RESERVOIRS": (2, 1, 1),
    "TANKS": (2, 1, 6),
    "PIPES": (6, 3, 5),
    "PUMPS": (4, 3, 0),
    "VALVES": (6, 3, 3),
    "PATTERNS": (1, 1, 10**6),
    "CURVES": (3, 1, 2),
    "DEMANDS": (2, 1, 1),
    "EMITTERS": (2, 1, 1),
    "COORDINATES": (3, 1, 2),
    "VERTICES": (3, 1, 2),
}
_COMMA = re.compile(r"[+-]?([0-9]*|[0-9]{1,3}(\.[0-9]{3})+),[0-9]+([eE][+-]?[0-9]+)?")
_GROUPED = re.compile(r"[+-]?[0-9]{1,3}((,[0-9]{3})+\.[0-9]*|(,[0-9]{3}){2,})")
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")  # 1,250 or 1.250


def read_inp(file: InputFile) -> tuple[InpFile, tuple[Finding, ...]]:
    """The file and the warnings about it. Raises InputRefused with every fault in its form."""
    refuse_other_formats(file)
    content, findings = as_utf8(file, "inp")
    sections: dict[str, list[Line]] = {}
    faults: list[tuple[int, Text]] = []
    for row, section, line in in_sections(content.decode().split("\n")):
        if line is None and section not in _KNOWN:
            nearest = get_close_matches(section, _KNOWN, 1, 0.0)[0]
            faults.append((row, text("inp.unknown_section", name=section[:40], nearest=nearest)))
        elif line is not None and section in _KNOWN and section not in IDLE_SECTIONS:
            sections.setdefault(section, []).append(split(row, line))
    if not any(section in sections for section in NODE_SECTIONS):
        raise InputRefused([problem("inp.file", text("inp.no_nodes"), file=file.name)])

    decimal_comma, doubts = _point_decimals(sections)
    faults += [*doubts, *_misshapen(sections)]
    _refuse(file, faults)
    inp = modernised(InpFile(file.name, sections, decimal_comma))
    _refuse(file, list(lone_points(inp)))
    if not inp.option("UNIT"):
        findings += (Finding("inp.unit", "warn", text("inp.no_units"), file=file.name),)
    for check, found in (("inp.version", differences(inp)), ("inp.line", slips(inp))):
        findings += tuple(Finding(check, "warn", x, file=file.name, row=row) for row, x in found)
    return inp, findings


def _refuse(file: InputFile, faults: list[tuple[int, Text]]) -> None:
    faults.sort(key=lambda fault: fault[0])
    refuse_if_blocked(problem("inp.line", words, file=file.name, row=row) for row, words in faults)


def _figures(sections: dict[str, list[Line]]) -> Iterator[tuple[Line, int]]:
    """Each field that may be a number: not where an id is due, nor anywhere spelt as one is."""
    ids = {line.fields[0] for lines in sections.values() for line in lines}
    for section, lines in sections.items():
        _, first, last = _SHAPES.get(section, (0, 1, 0))
        for line in lines:
            for at in range(first, len(line.fields)):
                names = at > last and line.fields[at] in ids and at < len(line.fields) - 1
                if not names:
                    yield line, at


def _point_decimals(sections: dict[str, list[Line]]) -> tuple[bool, list[tuple[int, Text]]]:
    """Rewrites decimal commas in place. Returns whether there were any, and those in doubt."""
    if not any("," in "".join(line.fields) for lines in sections.values() for line in lines):
        return False, []
    figures = [(line, at, line.fields[at]) for line, at in _figures(sections)]
    plain = [field for *_, field in figures if not _EITHER.fullmatch(field)]
    commas = any(_COMMA.fullmatch(field) for field in plain)
    points = any("." in field and NUMBER.fullmatch(field) for field in plain)
    doubts = []
    for line, at, field in figures:
        if _EITHER.fullmatch(field) and not (commas if "," in field else points or not commas):
            doubts.append((line.row, text("inp.doubtful_mark", value=field)))
        if _COMMA.fullmatch(field):
            line.fields[at] = field.replace(".", "").replace(",", ".")
        elif _GROUPED.fullmatch(field):
            line.fields[at] = field.replace(",", "")
    return commas, doubts


def _misshapen(sections: dict[str, list[Line]]) -> Iterator[tuple[int, Text]]:
    is_number = NUMBER.fullmatch
    for section, (needed, first, last) in _SHAPES.items():
        for row, fields, _ in sections.get(section, ()):
            if len(fields) < needed:
                columns = text(f"inp.columns.{section}")
                yield row, text("inp.short_line", section=section, columns=columns)
            # A reservoir may stand in [TANKS], with a pattern where a tank has its level.
            until = 2 if section == "TANKS" and len(fields) == 3 else last + 1
            figures = fields[first:until]
            if section == "VALVES" and len(fields) > 5 and fields[4].upper() != "GPV":
                figures += fields[5:7]
            elif section == "PUMPS":
                pairs = zip(fields[3::2], fields[4::2], strict=False)
                figures = [x for key, x in pairs if key.upper().startswith(("POWER", "SPEE"))]
            for field in figures:
                if not is_number(field):
                    yield row, text("inp.not_a_number", value=field[:40], section=section)
                    break
