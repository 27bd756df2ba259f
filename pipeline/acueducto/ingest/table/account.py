"""The record of which column and unit gave each quantity, for a person to confirm."""

from collections.abc import Iterable, Iterator, Sequence

from acueducto.core.findings import Finding
from acueducto.ingest.table.grid import column_letter
from acueducto.words import Text, Value, text

_LONGEST_HEADER = 60
_MOST_UNREAD = 30  # a form's export has hundreds


def quoted(header: str, position: int) -> Text:
    letter = column_letter(position)
    if not header:
        return text("table.account.letter", letter=letter)
    return text("table.account.header", header=header[:_LONGEST_HEADER], letter=letter)


def read_as(name: str, columns: tuple[Text, ...], unit: str | Text = "") -> Text:
    if not unit:
        return text("table.account.quantity", name=name, columns=columns)
    return text("table.account.measured", name=name, columns=columns, unit=unit)


def accounted(read: Sequence[Text], unread: Sequence[Text]) -> Text:
    if not unread:
        return text("table.account.all", read=tuple(read))
    listed = tuple(unread[:_MOST_UNREAD])
    if len(unread) > _MOST_UNREAD:
        listed += (text("finding.and_more", count=len(unread) - _MOST_UNREAD),)
    return text("table.account.some", read=tuple(read), unread=listed)


def quantities(findings: Iterable[Finding]) -> Iterator[tuple[Finding, dict[str, Value]]]:
    """Each quantity's `name`, `columns` and any `unit`, with the finding that tells of it."""
    for finding in findings:
        read = finding.text.values.get("read") if finding.check.endswith(".columns") else None
        for quantity in read if isinstance(read, tuple) else ():
            if isinstance(quantity, Text):
                yield finding, quantity.values
