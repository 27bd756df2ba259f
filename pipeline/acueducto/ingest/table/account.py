"""The record of which column and unit gave each quantity, for a person to confirm."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from acueducto.core.findings import Finding
from acueducto.ingest.table.grid import column_letter
from acueducto.words import Text, text

_LONGEST_HEADER = 60
_MOST_UNREAD = 30  # a form's export has hundreds


def quoted(header: str, position: int) -> Text:
    letter = column_letter(position)
    if not header:
        return text("table.account.letter", letter=letter)
    return text("table.account.header", header=header[:_LONGEST_HEADER], letter=letter)


def read_as(name: str | Text, columns: tuple[Text, ...], unit: str | Text = "") -> Text:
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


def quantities(finding: Finding) -> list[Text]:
    """Those of an account, each with its `name`, `columns` and any `unit`."""
    read = finding.text.values.get("read") if finding.check.endswith(".columns") else None
    return [one for one in read if isinstance(one, Text)] if isinstance(read, tuple) else []


def with_unit(finding: Finding, names: Collection[str], unit: str) -> Finding:
    """The account again, once a reader has settled the unit of columns that state none."""
    read = tuple(
        replace(one, values=one.values | {"unit": unit}) if one.values["name"] in names else one
        for one in quantities(finding)
    )
    words = replace(finding.text, values=finding.text.values | {"read": read})
    return replace(finding, text=words) if read else finding
