"""Dates, in figures or in Spanish, Portuguese or English words, and clock times."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta

from acueducto.ingest.table.folding import unaccented
from acueducto.ingest.table.model import CellError
from acueducto.words import text

_MONTH_NAMES = (
    "enero janeiro january", "febrero fevereiro february", "marzo marco march", "abril april",
    "mayo maio may", "junio junho june", "julio julho july", "agosto august",
    "septiembre setiembre setembro september", "octubre outubro october",
    "noviembre novembro november", "diciembre dezembro december",
)  # fmt: skip
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for length in (3, 4, len(name))
}
_CLOCK = r"(\d{1,3})[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.? ?m\.?|h|hs|hrs?\.?)?"
_TIME_OF_DAY = re.compile(rf"(?:[ ,t]+|^)({_CLOCK}) ?(?:z|utc|[+-]\d\d(?::?\d\d)?)?$")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|((?:19|20)\d\d)(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?) ?[-/.] ?(\d\d?) ?[-/.] ?(\d{4}|\d\d)\b")
_SERIAL = re.compile(r"[2-6]\d{4}(?:\.\d+)?")  # a spreadsheet's day count, 1954 to 2091
_SERIAL_EPOCH = datetime(1899, 12, 30)


def parse_date(cell: str, day_first: bool | None = True) -> datetime:
    """The date and time as written, with no time zone. If `day_first` is None, 01/02 is refused.

    >>> str(parse_date("22 de febrero 2016")), str(parse_date("07/03/16 2:30 p.m."))
    ('2016-02-22 00:00:00', '2016-03-07 14:30:00')
    """
    written = " ".join(unaccented(cell).split())
    if _SERIAL.fullmatch(written):
        return _SERIAL_EPOCH + timedelta(seconds=round(float(written) * 86400))
    seconds = 0.0
    if time := _TIME_OF_DAY.search(written):
        written, seconds = written[: time.start()], parse_clock(time[1])
    if found := _YEAR_LAST.fullmatch(written):
        first, second, year = map(int, found.groups())
        if day_first is None and first != second and max(first, second) <= 12:
            raise CellError(text("table.ambiguous_date", cell=cell))
        swapped = second > 12 or (day_first is False and first <= 12)
        parts = (year, first, second) if swapped else (year, second, first)
    elif found := _YEAR_FIRST.fullmatch(written):
        year, month, day = (int(part) for part in found.groups() if part)
        parts = (year, month, day)
    else:
        parts = _worded(written)
    try:
        century = 0 if parts[0] > 99 else 2000 if parts[0] < 70 else 1900
        if not 1800 <= parts[0] + century <= 2200:
            raise ValueError(parts[0])
        return datetime(parts[0] + century, parts[1], parts[2]) + timedelta(seconds=seconds)
    except ValueError:
        raise CellError(text("table.not_date", cell=cell[:40])) from None


def orders_shown(cells: Iterable[str]) -> set[bool]:
    """True if some date can only be day-first, False if some can only be month-first."""
    dates = [(int(d[1]), int(d[2])) for cell in cells if (d := _YEAR_LAST.match(cell))]
    return {first > 12 for first, second in dates if min(first, second) <= 12 < max(first, second)}


def parse_clock(cell: str) -> float:
    """Seconds since midnight, or the length of a duration written h:mm or h:mm:ss.

    >>> parse_clock("12:05 a.m."), parse_clock("25:00:30")
    (300.0, 90030.0)
    """
    if clock := re.fullmatch(_CLOCK, " ".join(cell.casefold().split())):
        hours, minutes = int(clock[1]), int(clock[2])
        seconds = float((clock[3] or "0").replace(",", "."))
        if clock[4] and hours <= 12:
            hours = hours % 12 + (12 if clock[4] == "p" else 0)
        if minutes < 60 and seconds < 60:
            return hours * 3600 + minutes * 60 + seconds
    raise CellError(text("table.not_clock", cell=cell[:40]))


def _worded(written: str) -> tuple[int, int, int]:
    """Year, month and day; zeros if the words are not a date."""
    months = [_MONTHS[word] for word in re.findall("[a-z]+", written) if word in _MONTHS]
    figures = re.findall(r"\d{1,4}", written)
    if not months or len(figures) != 2:
        return 0, 0, 0
    day, year = reversed(figures) if len(figures[0]) == 4 else figures
    return int(year), months[-1], int(day)  # the last, since "mar" is also martes
