"""The columns that a reader asks of a table."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

Kind: TypeAlias = Literal["text", "number", "count", "date"]


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind = "text"
    aliases: tuple[str, ...] = ()  # best first
    unit: str | None = None  # numbers are converted to it, and are taken to be in it if unmarked
    required: bool = False
    blank_ok: bool = False  # a required column whose cells may be empty
    at_most: float | None = None  # a believable magnitude; it only settles whether 1.234 is 1234
    phrases: tuple[str, ...] = ()  # that mark it inside a longer header, such as a form's question

    @property
    def numeric(self) -> bool:
        return self.kind in ("number", "count")
