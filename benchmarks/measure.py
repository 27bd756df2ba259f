"""Timing whole processes, and printing what was measured."""

import os
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parent.parent
PUBLIC = Path(os.environ.get("ACUEDUCTO_PUBLIC_DATA", ROOT.parent / "shared" / "public"))


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float  # on the clock
    megabytes: float  # the process's peak resident memory

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def python(*arguments, home=""):
    environment = os.environ | {"ACUEDUCTO_HOME": str(home), "DAGSTER_HOME": ""}
    begun, peak = time.perf_counter(), 0
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with psutil.Popen([sys.executable, *map(str, arguments)], env=environment, **quiet) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.01)
    if process.returncode:
        raise RuntimeError(f"exit status {process.returncode} from {arguments}")
    return Cost(time.perf_counter() - begun, peak / 1e6)


def acueducto(*arguments, home=""):
    return python("-m", "acueducto", *arguments, home=home)


def best_of_three(*contenders):
    """Taking turns, so that a busy moment does not favour one."""
    rounds = [[measure(turn) for measure in contenders] for turn in range(3)]
    return [min(costs) for costs in zip(*rounds, strict=True)]


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells):
    row(*cells)
    print("|---" * len(cells) + "|")


def has_public_data():
    if not PUBLIC.is_dir():
        print("Skipped: set ACUEDUCTO_PUBLIC_DATA to the folder of third-party files.")
    return PUBLIC.is_dir()
