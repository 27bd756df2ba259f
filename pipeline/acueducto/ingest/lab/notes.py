"""What a lab report says outside its table: footnotes, legends and titles."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from acueducto.ingest.lab.headers import MARK
from acueducto.ingest.lab.values import spelled_out
from acueducto.ingest.table.folding import fold

_FOOTNOTE = re.compile(rf"(?:^|(?<=[.;:] ))(?:{MARK.pattern})[ :=-]*(?=[^\W\d])")
_TERM = re.compile(r"(?:^|(?<=[\s,;.(]))(<? ?(?:[A-Z][./]?){1,6}|-{1,3}|0) ?[:=] ?(?=[^\W\d])")
_MOST_NOTES = 200


@dataclass(frozen=True)
class Notes:
    footnotes: dict[str, str] = field(default_factory=dict)  # by their mark
    legend: dict[str, str] = field(default_factory=dict)  # by the abbreviation's letters
    sentences: tuple[tuple[str, bool], ...] = ()  # every one, and whether it is a footnote

    def on(self, written: str) -> list[str]:
        """The footnotes that a cell's marks call."""
        if not self.footnotes:
            return []
        marks = (found[1] or found[2] for found in MARK.finditer(written))
        return [self.footnotes[mark] for mark in map(_plain, marks) if mark in self.footnotes]

    def meaning(self, written: str) -> str:
        """What the legend says that an abbreviation stands for."""
        return self.legend.get(_letters(written), "") if self.legend and len(written) < 13 else ""

    def spelled(self, cell: str) -> str:
        """A result, with the legend's words in place of an abbreviation."""
        meaning = self.meaning(cell)
        if not meaning:
            return cell
        # What is not understood keeps its letters, for the message that quotes it.
        return f"{cell} = {meaning}" if (words := spelled_out(meaning)) == "?" else words


def notes_of(lines: Iterable[str]) -> Notes:
    """
    >>> notes = notes_of(["(*) Como N. ** En campo", "C: cumple. N.C. = no cumple"])
    >>> notes.on("Nitratos*"), notes.meaning("NC")
    (['Como N'], 'no cumple')
    """
    footnotes, legend, sentences = {}, dict[str, str](), []
    for line in list(dict.fromkeys(lines))[-_MOST_NOTES:]:
        for mark, words in _entries(_FOOTNOTE, line):
            sentences.append((words, bool(mark)))
            if mark:
                footnotes[_plain(mark)] = words
        legend |= {_letters(term): words for term, words in _entries(_TERM, line) if term}
    return Notes(footnotes, legend, tuple(sentences))


def _entries(label: re.Pattern[str], line: str) -> Iterator[tuple[str, str]]:
    """Each label and the words up to the next; first, under no label, those before them all."""
    found = list(label.finditer(line))
    names = ["", *(next(filter(None, one.groups())) for one in found)]
    starts, ends = [0, *(one.end() for one in found)], [*(one.start() for one in found), None]
    for name, start, end in zip(names, starts, ends, strict=True):
        if words := line[start:end].strip(" .,;"):
            yield name, words


def _plain(mark: str) -> str:
    return fold(mark) or mark


def _letters(term: str) -> str:
    return re.sub(r"[\s./*]", "", term).upper()
