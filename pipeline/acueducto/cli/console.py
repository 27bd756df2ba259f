"""What the commands share: exit statuses, plain output, and the report of refused input."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from enum import IntEnum

import typer

from acueducto.core.findings import Finding, InputRefused
from acueducto.words import Language, say, user_language


class Exit(IntEnum):
    OK = 0
    BUG = 1
    REFUSED = 2
    CHECK_FAILED = 3


def print_findings(findings: Iterable[Finding], language: Language) -> None:
    """One line each on standard error, unwrapped and unstyled, so they can be searched."""
    for finding in findings:
        status = say(f"finding.status.{finding.status}", language)
        if finding.status == "pass" and finding.file:  # such as a title row that was skipped
            status = say("finding.note", language)
        label = "error" if finding.blocking else status
        print(f"{label}: {finding.message(language)}", file=sys.stderr)


@contextmanager
def refusals(language: Language | None = None) -> Iterator[None]:
    """Turns refused input into its messages and exit status 2."""
    try:
        yield
    except InputRefused as refusal:
        print_findings(refusal.findings, language or user_language())
        raise typer.Exit(Exit.REFUSED) from None
