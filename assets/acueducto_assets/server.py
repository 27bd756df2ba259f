"""Dagster's webserver and daemon on loopback, for one person's machine."""

import os
import signal
import subprocess
import sys
from pathlib import Path

from acueducto.history.home import HOME_VARIABLE, Home
from acueducto.history.watching import WATCH_VARIABLE
from acueducto.words import say, user_language
from acueducto_assets.instance import instance_folder, open_instance
from acueducto_assets.partitions import add_partitions

_LOOPBACK = "127.0.0.1"


def serve(home: Home, port: int, campaigns: Path | None) -> int:
    """Runs until it is interrupted, and gives Dagster's exit status."""
    with open_instance(home) as instance:
        add_partitions(instance, home.campaign_keys())
    environment = os.environ | {
        "DAGSTER_HOME": str(instance_folder(home)),
        HOME_VARIABLE: str(home.root),
        WATCH_VARIABLE: str(campaigns.resolve()) if campaigns else "",
        # That `dagster dev` has a successor is nothing that our user can act on.
        "PYTHONWARNINGS": "ignore:Function `dev_command` is superseded",
    }
    arguments = [
        *(sys.executable, "-m", "dagster", "dev", "--module-name", "acueducto_assets.definitions"),
        *("--host", _LOOPBACK, "--port", str(port), "--log-level", "warning"),
    ]
    print(say("run.ui", user_language(), address=f"http://{_LOOPBACK}:{port}"), flush=True)
    # A shell starts a background job with interrupts ignored, and Dagster would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # From the home, so that no module or .env of the working directory is picked up.
    with subprocess.Popen(arguments, env=environment, cwd=home.root) as server:
        if sys.platform != "win32":
            # `dagster dev` can outlive a SIGTERM; an interrupt shuts its children down in order.
            signal.signal(signal.SIGTERM, lambda *_: server.send_signal(signal.SIGINT))
        try:
            return server.wait()
        except KeyboardInterrupt:  # the terminal sent it to Dagster too
            server.wait()
            return 0
