import errno
import os
from itertools import count
from pathlib import Path

import pytest

from acueducto.outputs import publish as publishing
from acueducto.outputs.publish import publish, recover
from support import contents

OLD = {"summary.json": b"1", "design.gpkg": b"old map", "terrain.tif": b"old ground"}
NEW = {"summary.json": b"2", "design.gpkg": b"new map", "report.pdf": b"new report"}
MINE = {"notas.txt": b"mine"}


@pytest.fixture
def out(tmp_path):
    publish(tmp_path, OLD, "first")
    (tmp_path / "notas.txt").write_bytes(b"mine")
    return tmp_path


def test_our_files_are_replaced_or_removed_and_the_users_stay(out):
    assert publish(out, NEW, "second").folder == out
    assert contents(out) == NEW | MINE


def test_an_output_that_the_user_edited_is_kept_under_another_name(out):
    (out / "design.gpkg").write_bytes(b"my edits")
    (out / "terrain.tif").write_bytes(b"my ground")
    (out / "report.pdf").write_bytes(b"my report")
    assert publish(out, NEW, "second").set_aside == ("design.kept.gpkg", "report.kept.pdf")
    kept = {"design.kept.gpkg": b"my edits", "report.kept.pdf": b"my report"}
    assert contents(out) == NEW | MINE | kept | {"terrain.tif": b"my ground"}


def test_a_journal_goes_with_its_geopackage(out):
    (out / "design.gpkg-wal").write_bytes(b"unsaved")
    publish(out, NEW, "second")
    kept = {"design.kept.gpkg": b"old map", "design.kept.gpkg-wal": b"unsaved"}
    assert contents(out) == NEW | MINE | kept


def test_a_file_held_open_leaves_the_old_set_and_puts_the_new_one_beside_it(out, monkeypatch):
    rename = Path.rename

    def as_on_windows(path, target):
        if path == out / "terrain.tif":
            raise PermissionError(errno.EACCES, "in use by another process")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", as_on_windows)
    published = publish(out, NEW, "second")
    assert published.held == "terrain.tif"
    assert contents(out) == OLD | MINE
    assert contents(published.folder) == NEW


@pytest.mark.parametrize("writes", range(5))
def test_a_full_disk_leaves_the_old_set(out, monkeypatch, writes):
    calls, fsync = count(), os.fsync

    def filling(descriptor):
        if next(calls) == writes:
            raise OSError(errno.ENOSPC, "No space left on device")
        fsync(descriptor)

    monkeypatch.setattr(os, "fsync", filling)
    with pytest.raises(OSError, match="No space"):
        publish(out, NEW, "second")
    assert contents(out) == OLD | MINE


class Killed(BaseException):
    pass


@pytest.mark.parametrize("renames", range(8))
def test_a_kill_between_any_two_renames_never_mixes_runs_and_is_undone(out, monkeypatch, renames):
    calls, rename = count(), Path.rename

    def dying(path, target):
        if next(calls) == renames:
            raise Killed
        return rename(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "rename", dying)
        patch.setattr(publishing, "_restore", lambda _: None)  # a killed process tidies nothing
        with pytest.raises(Killed):
            publish(out, NEW, "second")
    left = contents(out).items()
    assert left <= (OLD | MINE).items() or left <= (NEW | MINE).items()
    assert "summary.json" not in dict(left) or dict(left) == OLD | MINE
    recover(out)
    assert contents(out) == OLD | MINE
    assert publish(out, NEW, "third").set_aside == ()
    assert contents(out) == NEW | MINE


def test_with_its_record_damaged_every_old_file_is_taken_for_the_users(out):
    (out / ".acueducto" / "files.json").write_bytes(b"")
    assert publish(out, NEW, "second").set_aside == ("summary.kept.json", "design.kept.gpkg")
    assert publish(out, NEW, "third").set_aside == ()
