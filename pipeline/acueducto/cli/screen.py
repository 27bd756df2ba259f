"""What `acueducto run` shows when it ends: one screen for a campaign, one table for many."""

import sys
from collections.abc import Iterable, Sequence
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from acueducto import words
from acueducto.core.findings import Status, some
from acueducto.history.outcome import Outcome
from acueducto.outputs.key_figures import key_figures, shown
from acueducto.system.serviceability import water_answer, works_answer
from acueducto.words import Language, say

_STYLES = {"pass": "green", "unknown": "cyan", "warn": "yellow", "fail": "bold red"}
_FEWEST_WARNINGS, _MOST_WARNINGS = 3, 12
_MOST_NAMED = 6
_OTHER_LINES = 12  # the heading, the answers, the folder, the gaps and the prompt


def console(*, stderr: bool = False) -> Console:
    # No markup or emoji: names come from users. Redirected, lines are left unwrapped.
    redirected = not (sys.stderr if stderr else sys.stdout).isatty()
    width = 10_000 if redirected else None
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def show_outcome(outcome: Outcome) -> None:
    if outcome.status == "designed":
        _show_design(outcome)
    else:
        show_stop(outcome)


def show_stop(outcome: Outcome) -> None:
    """Why a campaign gave no design, on standard error."""
    lines = [f"error: {finding['message']}" for finding in outcome.findings]
    count = len(outcome.findings)
    ending = say(f"run.{outcome.status}", outcome.language, name=outcome.campaign, count=count)
    print(*lines, *outcome.notes, ending, sep="\n", file=sys.stderr)


def show_verdicts(outcomes: Sequence[Outcome], language: Language) -> None:
    headings = ("campaign", "verdict", "works", "drinkable", "fail", "warn", "people", "out")
    table = Table(*(say(f"run.column.{name}", language) for name in headings), box=None)
    for outcome in outcomes:
        verdict, counts = outcome.summary.get("verdict"), outcome.summary.get("findings", {})
        stopped = Text(say(f"run.value.{outcome.status}", language), "bold red")
        figures = (
            outcome.summary.get("works"),
            outcome.summary.get("drinkable"),
            counts.get("fail"),
            counts.get("warn"),
            outcome.summary.get("population", {}).get("design"),
        )
        table.add_row(
            outcome.campaign,
            _status(verdict, language) if verdict else stopped,
            *(shown(figure, language) for figure in figures),
            str(outcome.out or "—"),
        )
    for column in table.columns:
        column.overflow = "fold"
    console().print(table)
    for note in dict.fromkeys(n for o in outcomes if o.status == "designed" for n in o.notes):
        console().print(note, style="yellow")


def _show_design(outcome: Outcome) -> None:
    screen, language, summary = console(), outcome.language, outcome.summary
    verdict = summary["verdict"]
    screen.print(summary["campaign"]["name"], style="bold")
    if summary["campaign"]["synthetic"]:
        screen.print(say("run.synthetic", language), style="yellow")
    screen.print(
        say(f"run.verdict.{verdict}", language, **summary["findings"]), style=_STYLES[verdict]
    )
    for question, answer, tone in _answers(summary):
        screen.print(question.say(language), Text(answer.say(language), _STYLES[tone]))
    screen.print()
    figures = _figures_grid(key_figures(summary, language), screen.width)
    screen.print(figures)
    screen.print()
    groups = _grouped(f for f in outcome.findings if f["status"] != "pass" and "set_aside" not in f)
    # Every kind of failure is shown; the milder kinds fill what is left of the screen.
    failing = sum(group[0]["status"] == "fail" for group in groups)
    most = max(failing, _MOST_WARNINGS)
    room = screen.height - figures.row_count - len(outcome.notes) - _OTHER_LINES
    while screen.is_terminal and most > max(failing, _FEWEST_WARNINGS):
        if len(screen.render_lines(_findings_grid(groups[:most], language))) <= room:
            break
        most -= 1
    _print_trimmed(screen, _findings_grid(groups[:most], language))
    if left := sum(map(len, groups[most:])):
        screen.print(say("run.more_findings", language, count=left))
    screen.print()
    for note in outcome.notes:
        screen.print(note, style="yellow")
    screen.print(say("run.outputs", language, folder=str(outcome.out)), soft_wrap=True)


def _findings_grid(groups: list[list[dict[str, Any]]], language: Language) -> Table:
    grid = Table.grid(padding=(0, 1))
    grid.add_column(no_wrap=True)
    grid.add_column(overflow="fold")
    for first, *others in groups:
        more = " " + _alike(others, language) if others else ""
        grid.add_row(_status(first["status"], language), _naming_its_subject(first) + more)
    return grid


def _alike(others: list[dict[str, Any]], language: Language) -> str:
    subjects = some(
        dict.fromkeys(filter(None, (other["subject"] for other in others))), _MOST_NAMED
    )
    return say(
        "run.alike_at" if subjects else "run.alike", language, count=len(others), at=subjects
    )


def _answers(summary: dict[str, Any]) -> list[tuple[words.Text, words.Text, Status]]:
    """Can the water be drunk, and does it arrive?"""
    service = summary["serviceability"]
    return [
        water_answer(service["water"]),
        *([works_answer(service["state"])] if service["state"] else []),
    ]


def _figures_grid(figures: list[tuple[str, str]], width: int) -> Table:
    """Side by side where there is room, to fit one screen."""
    half = -(-len(figures) // 2)
    columns = (*zip(*figures[:half], strict=True), *zip(*figures[half:], strict=True))
    sides = 2 if sum(max(map(len, column)) + 2 for column in columns) <= width + 2 else 1
    height = -(-len(figures) // sides)
    grid = Table.grid(padding=(0, 2))
    for _ in range(sides):
        grid.add_column()
        grid.add_column(justify="right", style="bold")
    for row in range(height):
        grid.add_row(*(cell for figure in figures[row::height] for cell in figure))
    return grid


def _print_trimmed(screen: Console, grid: Table) -> None:
    with screen.capture() as captured:
        screen.print(grid)
    for line in captured.get().splitlines():
        screen.print(Text.from_ansi(line.rstrip()))


def _grouped(findings: Iterable[dict[str, Any]]) -> list[list[dict[str, Any]]]:
    groups: dict[tuple[str, str, bool], list[dict[str, Any]]] = {}
    for finding in findings:
        kind = (finding["check"], finding["status"], "waiver" in finding)
        groups.setdefault(kind, []).append(finding)
    return list(groups.values())


def _naming_its_subject(finding: dict[str, Any]) -> str:
    subject, message = finding["subject"], finding["message"]
    return str(message) if subject in message else f"{subject}: {message}"


def _status(status: str, language: Language) -> Text:
    return Text(say(f"finding.status.{status}", language), _STYLES[status])
