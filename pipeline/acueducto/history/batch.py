"""Many campaigns, one task each: on this machine's cores, or on a Dask cluster."""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.process import BaseProcess
from pathlib import Path

from acueducto.core.findings import InputRefused, problem
from acueducto.history.outcome import Outcome
from acueducto.words import say, text, user_language

Task = Callable[[Path], Outcome]
_CONNECT_TIMEOUT_S = 15
_MOST_WORKERS = 61 if os.name == "nt" else 1024  # Windows can wait on no more


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)  # Linux only; respects a container's share
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def on_cores(task: Task, folders: Sequence[Path], workers: int) -> Iterator[tuple[Path, Outcome]]:
    """Each folder with its outcome, as they finish."""
    # Each worker has a core of its own; BLAS threads on top would only compete for it.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    waiting = list(folders)
    while waiting:
        lost = yield from _in_pool(task, waiting, workers)
        # A worker that dies takes the pool with it. One of the earliest unfinished campaigns did
        # it, so those run alone, and the rest go on together.
        for suspect in lost[:workers]:
            if (yield from _in_pool(task, [suspect], 1)):
                yield suspect, _crashed(suspect, say("run.worker_died", user_language()))
        waiting = lost[workers:]


def on_cluster(task: Task, folders: Sequence[Path], address: str) -> Iterator[tuple[Path, Outcome]]:
    """As `on_cores`. The scheduler gives a lost worker's campaigns to the others."""
    try:
        import distributed

        client = distributed.Client(address, timeout=_CONNECT_TIMEOUT_S)  # type: ignore[no-untyped-call]
    except ImportError as error:
        raise InputRefused([problem("run.dask", text("run.no_dask"))]) from error
    except (OSError, ValueError) as error:
        words = text("run.no_cluster", address=address, why=str(error))
        raise InputRefused([problem("run.dask", words)]) from error
    with client, client.get_executor(pure=False) as executor:  # type: ignore[no-untyped-call]
        futures = {executor.submit(task, folder): folder for folder in folders}
        for future in as_completed(futures):
            folder, error_ = futures[future], future.exception()
            yield folder, _crashed(folder, repr(error_)) if error_ else future.result()


def _in_pool(
    task: Task, folders: list[Path], workers: int
) -> Generator[tuple[Path, Outcome], None, list[Path]]:
    """Returns the folders that were left unfinished because a worker died."""
    finished = set()
    others = set(multiprocessing.active_children())
    size = min(workers, len(folders), _MOST_WORKERS)
    pool = ProcessPoolExecutor(
        size, multiprocessing.get_context("spawn"), _start_worker, (gc.get_threshold()[0],)
    )
    try:
        futures = {pool.submit(task, folder): folder for folder in folders}
        for future in as_completed(futures):
            folder, error = futures[future], future.exception()
            if not isinstance(error, BrokenProcessPool):
                finished.add(folder)
                yield folder, _crashed(folder, repr(error)) if error else future.result()
    except (KeyboardInterrupt, GeneratorExit):
        # Else each would go on to the campaign queued for it. A killed run loses nothing.
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()  # not terminate(), which Dagster turns into an interrupt
        raise
    finally:
        pool.shutdown(cancel_futures=True)
    return [folder for folder in folders if folder not in finished]


def _start_worker(gc_threshold: int) -> None:
    """A spawned process inherits no setting of the interpreter's."""
    gc.set_threshold(gc_threshold)
    _follow_parent()


def _follow_parent() -> None:
    """A worker leaves Ctrl+C to the command, and ends with it even if that is killed."""

    def end_with(parent: BaseProcess) -> None:
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    threading.Thread(target=end_with, args=(parent,), daemon=True).start()


def _crashed(folder: Path, why: str) -> Outcome:
    return Outcome(folder.name, "crashed", user_language(), notes=(why,))
