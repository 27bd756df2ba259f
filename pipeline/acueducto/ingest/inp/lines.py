"""An EPANET input file split into sections and fields, each line with its row."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

NODE_SECTIONS = ("JUNCTIONS", "RESERVOIRS", "TANKS")
LINK_SECTIONS = ("PIPES", "PUMPS", "VALVES")
# In an order in which EPANET has met everything that a line refers to.
HYDRAULIC_SECTIONS = (
    *NODE_SECTIONS, *LINK_SECTIONS, "PATTERNS", "CURVES", "DEMANDS", "EMITTERS", "LEAKAGE",
    "STATUS", "CONTROLS", "RULES", "TIMES", "OPTIONS",
)  # fmt: skip
MAP_SECTIONS = ("COORDINATES", "VERTICES")
# None of these bears on heads or flows.
IDLE_SECTIONS = (
    "TITLE", "TAGS", "LABELS", "BACKDROP", "REPORT", "ENERGY", "QUALITY", "SOURCES", "REACTIONS",
    "MIXING", "ROUGHNESS",
)  # fmt: skip

# As EPANET splits a line: on ASCII blanks only, unless the field is in quotes.
FIELD = re.compile(r'"[^"]*"?|[^ \t\r\n\x00\x1a]+')
NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?0*[0-9]{1,2})?")
SMOOTHEST_MM = 1e-6  # EPANET 2.3 refuses a pipe of no roughness
_HEADING = re.compile(r"[ \t\ufeffï»¿]*\[([^\]]*)\]?")


class Line(NamedTuple):
    row: int
    fields: list[str]
    comment: str


@dataclass(frozen=True)
class InpFile:
    """Numbers have a decimal point here, whatever they had in the file."""

    name: str
    sections: dict[str, list[Line]]
    decimal_comma: bool = False

    def lines(self, *sections: str) -> list[Line]:
        return [line for section in sections for line in self.sections.get(section, ())]

    def options(self, keyword: str) -> list[Line]:
        """The lines of [OPTIONS] that start with these capitals and give a value."""
        stated = (line for line in self.lines("OPTIONS") if len(line.fields) > 1)
        return [line for line in stated if line.fields[0].upper().startswith(keyword)]

    def option(self, keyword: str) -> str:
        """The value that prevails, in capitals; empty if there is none."""
        return "".join(line.fields[1].upper() for line in self.options(keyword)[-1:])

    def places(self) -> dict[str, tuple[float, float]]:
        """Coordinates by node, under its id as written."""
        return {f[0]: (float(f[1]), float(f[2])) for _, f, _ in self.lines("COORDINATES")}

    def bends(self) -> dict[str, list[tuple[float, float]]]:
        by_link: dict[str, list[tuple[float, float]]] = {}
        for _, (link, x, y, *_), _ in self.lines("VERTICES"):
            by_link.setdefault(link, []).append((float(x), float(y)))
        return by_link


def in_sections(lines: Iterable[str]) -> Iterator[tuple[int, str, str | None]]:
    """The row, section and text of each line that holds data. A heading has no text."""
    section = ""
    for row, line in enumerate(lines, 1):
        if "[" in line and (heading := _HEADING.match(line)):
            section = heading[1].strip().upper()
            if section == "END":
                return
            yield row, section, None
        elif line.lstrip(" \t\r\n\x00\x1a")[:1] not in ("", ";"):
            yield row, section, line


def split(row: int, line: str) -> Line:
    """
    >>> split(7, ' "calle 2"  31,5 ;esquina')
    Line(row=7, fields=['calle 2', '31,5'], comment='esquina')
    """
    data, _, comment = line.partition(";")
    if data.isascii() and '"' not in data and "\0" not in data:
        return Line(row, data.split(), comment)
    fields = FIELD.findall(data)
    return Line(row, [f.strip('"') if f[0] == '"' else f for f in fields], comment)
