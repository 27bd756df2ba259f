import os
from pathlib import Path

import pytest

from acueducto import run_campaign
from acueducto.history import recipe
from acueducto.history.discovery import campaigns_in
from acueducto.history.home import Home
from acueducto.history.watching import is_out_of_date, look
from support import lab_campaign


class Watcher:
    """Looks at one campaign, on a clock of its own."""

    def __init__(self, root):
        self.home, self.folder = Home(root / "home"), lab_campaign(root / "village")
        self.watch, self.now = None, 0

    def after(self, seconds):
        self.now += seconds
        self.watch, changed = look(self.home, self.folder, self.watch, self.now)
        return changed

    def runs_in_three_looks(self):
        return sum(self.after(60) for _ in range(3))


@pytest.fixture
def watcher(tmp_path):
    return Watcher(tmp_path)


def test_a_campaign_runs_once_when_new_when_changed_and_when_changed_back(watcher):
    assert watcher.runs_in_three_looks() == 1
    lab_campaign(watcher.folder, arsenic="0.0050")
    assert watcher.runs_in_three_looks() == 1
    lab_campaign(watcher.folder)
    assert watcher.runs_in_three_looks() == 1


def test_a_touch_a_lock_file_and_an_unnamed_file_run_nothing(watcher):
    watcher.runs_in_three_looks()
    os.utime(watcher.folder / "lab.csv", (1, 1))
    for name in ("~$lab.xlsx", ".~lock.lab.csv#", "foto.jpg"):
        (watcher.folder / name).write_bytes(b"x")
    assert watcher.runs_in_three_looks() == 0


def test_a_file_that_is_still_growing_is_waited_for(watcher):
    for _ in range(4):
        with (watcher.folder / "lab.csv").open("a", encoding="utf-8") as stream:
            stream.write("well,iron,mg/L,0.1\n")
        assert not watcher.after(60)
    assert not watcher.after(5)
    assert watcher.after(60)


def test_what_was_already_run_by_hand_is_not_run_again(watcher):
    run_campaign(watcher.folder, home=watcher.home.root)
    assert watcher.runs_in_three_looks() == 0
    assert list(campaigns_in(watcher.folder.parent, watcher.home)) == [watcher.folder]


def test_the_nightly_look_sees_new_files_new_rules_and_a_new_version(watcher, monkeypatch):
    home, folder = watcher.home, watcher.folder
    assert is_out_of_date(home, folder)
    run_campaign(folder, home=home.root)
    assert not is_out_of_date(home, folder)
    with monkeypatch.context() as patch:
        patch.setattr(recipe, "code_digest", lambda: "a later release")
        assert is_out_of_date(home, folder)
    with monkeypatch.context() as patch:
        patch.setattr(recipe, "to_json", lambda _: b"a corrected limit")
        assert is_out_of_date(home, folder)
    lab_campaign(folder, arsenic="0.005")
    assert is_out_of_date(home, folder)


def test_a_file_locked_by_its_copying_is_waited_for(watcher, monkeypatch):
    opened = Path.open

    def as_on_windows(path, *arguments, **options):
        if path.name == "lab.csv":
            raise PermissionError("in use by another process")
        return opened(path, *arguments, **options)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", as_on_windows)
        assert watcher.runs_in_three_looks() == 0
    assert watcher.runs_in_three_looks() == 1


def test_the_runs_stored_in_another_home_are_not_campaigns(watcher):
    stored = lab_campaign(watcher.folder.parent / "old" / "history" / "village" / "runs" / "1")
    (stored / "run.json").write_bytes(b"{}")
    assert list(campaigns_in(watcher.folder.parent, watcher.home)) == [watcher.folder]
