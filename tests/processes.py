"""Starting and stopping the real programs that the slow tests run against."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil


def start(*arguments, log=subprocess.DEVNULL, cwd=None, **environment):
    """`python ARGUMENTS` in the background."""
    return subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        env=os.environ | {name: str(value) for name, value in environment.items()},
        cwd=cwd,
        stdout=log,
        stderr=log,
    )


def kill(process):
    """A process that we started, and all that it started, with no chance to tidy up."""
    with suppress(psutil.NoSuchProcess):
        root = psutil.Process(process.pid)
        for member in [root, *root.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                member.kill()
    process.wait()


@contextmanager
def background(*arguments, **options):
    process = start(*arguments, **options)
    try:
        yield process
    finally:
        if process.poll() is None:
            kill(process)


def wait_for(condition, seconds=600, pause=0.2):
    """The limit only keeps a broken test from hanging; it measures nothing."""
    deadline = time.monotonic() + seconds
    while not (met := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(pause)
    return met


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False
