"""Output files as a stage's result: they reach the output folder only when all of them exist."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from acueducto.core.frames import Blob


@dataclass(frozen=True)
class OutputFiles:
    contents: dict[str, Blob] = field(default_factory=dict)  # by file name


def produce(name: str, write: Callable[..., object], /, *inputs: Any) -> OutputFiles:
    """All that `write(folder / name, *inputs)` leaves in an empty folder, which may be nothing."""
    with TemporaryDirectory(prefix="acueducto-") as scratch:
        write(Path(scratch) / name, *inputs)
        return OutputFiles(
            {path.name: path.read_bytes() for path in sorted(Path(scratch).iterdir())}
        )
