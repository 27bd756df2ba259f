"""What can be wrong with a pack. The faults are data, so that the caller words them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches


@dataclass(frozen=True)
class Problem:
    kind: str  # such as unknown_rule or wrong_unit
    values: dict[str, str] = field(default_factory=dict)
    row: int | None = None
    rule: str = ""  # the id of the rule at fault, as written


class InvalidPack(Exception):
    """The pack cannot be used. `problems` holds every fault found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that a slip of the hand may have turned into this one.

    >>> nearest("Arsenico", ["arsenic", "iron"])
    'arsenic'
    """
    return next(iter(get_close_matches(name.lower(), list(known), n=1)), None)
