"""The job run in this process, with no server."""

import builtins
import sqlite3
from functools import cache
from pathlib import Path

import dagster as dg
import sqlalchemy

from acueducto.history.home import Home
from acueducto.history.outcome import Outcome, Report
from acueducto.history.repeating import note_delivery
from acueducto.history.running import running
from acueducto.words import Language, say, user_language
from acueducto_assets.abandoned import HOME_TAG
from acueducto_assets.definitions import definitions
from acueducto_assets.instance import open_instance
from acueducto_assets.jobs import design_job
from acueducto_assets.partitions import add_partitions
from acueducto_assets.resources import RUN

# The command reports for itself; the instance still keeps every event for the UI.
_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
# Dagster's own databases report a full or read-only disk in their own way.
_DISK_FAULTS = (OSError, sqlite3.OperationalError, sqlalchemy.exc.OperationalError)
_INTERRUPTS = ("KeyboardInterrupt", "DagsterExecutionInterruptedError")


def materialize_campaign(
    home: Home, folder: Path, out: Path | None, force: bool, report: Report
) -> Outcome:
    """Never raises for a fault of one campaign, so that the others of a batch go on."""
    run = None
    try:
        with running(home, folder, out, force=force) as run, open_instance(home) as instance:
            run.report = report
            add_partitions(instance, [run.key])
            result = _job().execute_in_process(
                _QUIET,
                instance,
                run.key,
                raise_on_error=False,
                resources={RUN: run},
                tags={HOME_TAG: str(home.root)},
            )
            if run.outcome:
                note_delivery(home, run.outcome)
    except dg.DagsterExecutionInterruptedError:
        raise KeyboardInterrupt from None
    except _DISK_FAULTS as error:
        if run and run.outcome:  # delivered already: only Dagster's record of it is short
            return run.outcome
        language = run.settings.language if run else user_language()
        note = say("run.disk", language, why=str(error).partition("\n")[0])
        return Outcome(run.key if run else folder.name, "crashed", language, notes=(note,))
    language = run.settings.language
    return run.outcome or Outcome(run.key, "crashed", language, notes=(_why(result, language),))


@cache
def _job() -> dg.JobDefinition:
    return definitions.resolve_job_def(design_job.name)


def _why(result: dg.ExecuteInProcessResult, language: Language) -> str:
    """The first failure: a fault of the disk in a sentence, one of ours with its traceback."""
    for event in result.all_events:
        if error := getattr(event.event_specific_data, "error", None):
            cause = error.cause or error
            if cause.cls_name in _INTERRUPTS:
                raise KeyboardInterrupt
            if _is_disk_fault(cause.cls_name or ""):
                return say("run.disk", language, why=cause.message.strip())
            return "".join([*cause.stack, cause.message])
    return ""


def _is_disk_fault(name: str) -> bool:
    """Dagster keeps only the name of an error's class."""
    kind = getattr(builtins, name, Exception)
    return name == "OperationalError" or issubclass(kind, OSError)
