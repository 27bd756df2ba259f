"""The rows on which a pack's keys stand. `tomllib` keeps no positions."""

import re
from dataclasses import dataclass, field

_RULE_HEADER = re.compile(r"\s*\[\[\s*rules\s*\]\]")
_KEY = re.compile(r"""\s*["']?([\w-]+)["']?\s*[=.]""")


@dataclass
class Place:
    """The head of the file, or one of its [[rules]] tables."""

    row: int | None = None
    keys: dict[str, int] = field(default_factory=dict)
    items: list[int] = field(default_factory=list)  # the rows that open an inline table

    def of_key(self, key: str) -> int | None:
        return self.keys.get(key, self.row)

    def of_item(self, index: int) -> int | None:
        return self.items[index] if index < len(self.items) else self.of_key("rows")


def places(source: str) -> list[Place]:
    """The head, then each [[rules]] table in order."""
    found = [Place()]
    for row, line in enumerate(source.split("\n"), start=1):
        if _RULE_HEADER.match(line):
            found.append(Place(row))
        elif line.lstrip().startswith("{"):
            found[-1].items.append(row)
        elif key := _KEY.match(line):
            found[-1].keys.setdefault(key[1], row)
    return found
