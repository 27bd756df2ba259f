import signal
import sqlite3

import pytest

from acueducto.history.home import Home
from acueducto_assets import launch
from support import lab_campaign


def materialized(tmp_path, report=lambda *_: None):
    folder = lab_campaign(tmp_path / "village")
    return launch.materialize_campaign(Home.from_environment(), folder, None, False, report)


def test_ctrl_c_is_an_interrupt_and_not_a_crash(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        materialized(tmp_path, lambda *_: signal.raise_signal(signal.SIGINT))


def test_any_fault_of_the_disk_in_a_stage_is_one_sentence(tmp_path):
    [note] = materialized(tmp_path, lambda *_: (tmp_path / "gone").read_bytes()).notes
    assert note.startswith("A file could not be read or written")


def test_a_full_disk_under_dagster_is_one_sentence(tmp_path, monkeypatch):
    def full(*_):
        raise sqlite3.OperationalError("database or disk is full")

    monkeypatch.setattr(launch, "add_partitions", full)
    outcome = materialized(tmp_path)
    assert (outcome.status, "disk is full" in outcome.notes[0]) == ("crashed", True)
