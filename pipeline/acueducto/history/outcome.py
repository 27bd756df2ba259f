"""How a run is going, and how it ended."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

Report = Callable[[str, int, int], None]  # progress: what, how many, out of how many


@dataclass(frozen=True)
class Outcome:
    """`designed` means that the outputs were written, whether or not the design meets its norms."""

    campaign: str  # its key in the history and the warehouse
    status: Literal["designed", "refused", "crashed"]
    language: Literal["es", "en"]  # of the messages
    summary: dict[str, Any] = field(default_factory=dict)  # as in summary.json
    findings: tuple[dict[str, Any], ...] = ()  # as in findings.json; if refused, the reasons
    out: Path | None = None  # the folder that holds the outputs
    run_id: str | None = None
    notes: tuple[str, ...] = ()  # about the run itself, such as a file held open, or why it crashed
