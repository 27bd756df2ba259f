"""`acueducto run`: from field files to a checked design."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from acueducto.cli.console import Exit, refusals
from acueducto.cli.options import AllowOutside
from acueducto.words import say, user_language

if TYPE_CHECKING:
    from acueducto.history.outcome import Outcome, Report


def command(
    campaigns: Annotated[
        list[Path],
        typer.Argument(metavar="CAMPAIGN...", help="Campaign folders, or folders that hold them."),
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder for one campaign's outputs.")
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with 3 if a check fails and is not waived.")
    ] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Reuse no stage of an earlier run.")
    ] = False,
    jobs: Annotated[
        int | None, typer.Option(min=1, help="Campaigns to run at once. [default: one per core]")
    ] = None,
    dask: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run them on this Dask cluster.")
    ] = None,
    allow_outside: AllowOutside = False,
) -> None:
    """Design campaigns and check them against their norms."""
    from acueducto.cli.screen import show_outcome
    from acueducto.history.discovery import campaigns_named
    from acueducto.history.home import Home
    from acueducto_assets.task import campaign_task

    home = Home.from_environment()
    task = partial(campaign_task, home, out.resolve() if out else None, force)
    with refusals():
        folders = campaigns_named(campaigns, home, out)
        if len(folders) == 1 and not dask:
            with _progress() as report:
                if home.is_being_run(folders[0]):
                    report(say("run.waiting", user_language()), 0, 0)
                outcomes = [task(folders[0], report)]
            show_outcome(outcomes[0])
        else:
            outcomes = _run_many(task, folders, jobs, dask)
    raise typer.Exit(_exit_status(outcomes, strict))


def _run_many(
    task: Callable[[Path], "Outcome"], folders: list[Path], jobs: int | None, dask: str | None
) -> list["Outcome"]:
    from acueducto.cli.screen import show_stop, show_verdicts
    from acueducto.history.batch import on_cluster, on_cores, usable_cores

    workers = jobs or usable_cores()
    finishing = on_cluster(task, folders, dask) if dask else on_cores(task, folders, workers)
    finished = {}
    with _progress() as report:
        for folder, outcome in finishing:
            finished[folder] = outcome
            report(outcome.campaign, len(finished), len(folders))
    outcomes = [finished[folder] for folder in folders]
    for outcome in outcomes:
        if outcome.status != "designed":
            show_stop(outcome)
    show_verdicts(outcomes, user_language())
    return outcomes


@contextmanager
def _progress() -> Iterator["Report"]:
    """A bar in a terminal; in a log, a line as each kind of work begins. A total of 0 is none."""
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, SpinnerColumn, TextColumn

    from acueducto.cli.screen import console

    screen = console(stderr=True)
    if not screen.is_terminal:
        begun: set[str] = set()

        def log(what: str, done: int, total: int) -> None:
            if what not in begun:
                begun.add(what)
                screen.print(f"[{done}/{total}] {what}" if total else what)

        yield log
        return
    label = TextColumn("{task.description}", markup=False)
    columns = (SpinnerColumn(), BarColumn(), MofNCompleteColumn(), label)
    with Progress(*columns, console=screen, transient=True) as bar:
        task = bar.add_task(say("run.starting", user_language()), total=None)
        yield lambda what, done, total: bar.update(
            task, description=what, completed=done, total=total or None
        )


def _exit_status(outcomes: list["Outcome"], strict: bool) -> Exit:
    statuses = {outcome.status for outcome in outcomes}
    if "crashed" in statuses:
        return Exit.BUG
    if "refused" in statuses:
        return Exit.REFUSED
    failed = any(outcome.summary["verdict"] == "fail" for outcome in outcomes)
    return Exit.CHECK_FAILED if strict and failed else Exit.OK
