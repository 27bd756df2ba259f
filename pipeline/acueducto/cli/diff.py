"""`acueducto diff`: what changed between two runs."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from acueducto.cli.console import refusals
from acueducto.outputs.key_figures import label_of, shown
from acueducto.words import Language, say, user_language

if TYPE_CHECKING:
    from acueducto.history.diff import Change, Difference

_MOST_LISTED = 15


def command(
    first: Annotated[
        str, typer.Argument(metavar="RUN", help="A campaign's folder or key, or CAMPAIGN@RUN_ID.")
    ],
    second: Annotated[
        str | None,
        typer.Argument(metavar="[LATER_RUN]", help="Left out: RUN against the one before."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Every change, for programs.")] = False,
) -> None:
    """Compare two runs: people, flows, pipes, pressures, cost and findings."""
    from acueducto.history.diff import compare
    from acueducto.history.home import Home
    from acueducto.history.references import find_run, run_before

    home = Home.from_environment()
    with refusals():
        named = find_run(home, first)
        pair = (named, find_run(home, second)) if second else (run_before(home, named), named)
        difference = compare(*pair)
    if as_json:
        print(json.dumps(asdict(difference), ensure_ascii=False, indent=1))
    else:
        language = pair[1].summary.get("campaign", {}).get("language") or user_language()
        print("\n".join(_lines(difference, language)))


def _lines(difference: "Difference", language: Language) -> Iterator[str]:
    def status(name: str | None) -> str:
        return say(f"finding.status.{name}", language) if name else "—"

    labelled = [(label_of(change.name, language), change) for change in difference.figures]
    parts = {
        "inputs": [change.name for change in difference.inputs],
        "figures": [_changed(label, change, language) for label, change in labelled if label],
        "pipes": [_changed(change.name, change, language) for change in difference.pipes],
        "pressures": [_changed(change.name, change, language) for change in difference.pressures],
    }
    for part in ("new_findings", "resolved_findings", "dropped_findings"):
        changes = getattr(difference, part)
        parts[part] = [f"[{status(c.before)} → {status(c.after)}] {c.message}" for c in changes]
    yield f"{difference.before} → {difference.after}"
    for part, lines in parts.items():
        most = len(lines) if part == "figures" else _MOST_LISTED
        if lines:
            yield f"\n{say(f'history.diff.{part}', language)} ({len(lines)})"
            yield from (f"  {line}" for line in lines[:most])
        if len(lines) > most:
            yield "  " + say("history.diff.more", language, count=len(lines) - most)
    if others := sum(1 for label, _ in labelled if not label):
        yield "\n" + say("history.diff.other_figures", language, count=others)
    elif not any(lines for part, lines in parts.items() if part != "inputs"):
        yield "\n" + say("history.diff.same", language)


def _changed(label: str, change: "Change", language: Language) -> str:
    line = f"{label}: {shown(change.before, language)} → {shown(change.after, language)}"
    if all(type(side) in (int, float) for side in (change.before, change.after)):
        step = change.after - change.before
        line += f" ({'+' if step > 0 else ''}{shown(step, language)})"
    return line
