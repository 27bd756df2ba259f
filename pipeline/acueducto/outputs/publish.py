"""Putting a run's files into a folder, all of them or none, without harming what else is there.

No file system swaps several files at once. So the new set is written aside in full, the old set is
moved out, and the new one is moved in: files of two runs never stand together. Only those renames
can be interrupted, and the next run begins by undoing them.
"""

import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from filelock import FileLock

from acueducto.core.disk import json_bytes, read_json, sha256, write_durably

WORKSPACE = ".acueducto"
_MANIFEST = f"{WORKSPACE}/files.json"  # what we last wrote, to tell it from the user's own files
_PLAN = f"{WORKSPACE}/swap.json"  # exists exactly while a swap is under way
# A GeoPackage's journal would corrupt the new file if it stayed behind.
_JOURNALS = ("-wal", "-shm", "-journal")


@dataclass(frozen=True)
class Published:
    folder: Path  # where the new files are
    held: str | None = None  # the file that another program kept us from replacing
    set_aside: tuple[str, ...] = ()  # new names of the user's files that had an output's name


def publish(folder: Path, files: Mapping[str, bytes], label: str) -> Published:
    """`label` names the subfolder that takes the files if one of the old ones is held open."""
    with _exclusive(folder):
        staged = folder / WORKSPACE / "new"
        manifest = json_bytes({name: sha256(content) for name, content in files.items()})
        try:
            staged.mkdir()
            for name, content in files.items():
                write_durably(staged / name, content)
            write_durably(folder / WORKSPACE / "files.new", manifest)
            moves, set_aside = _moves(folder, files)
            (folder / WORKSPACE / "old").mkdir()
            write_durably(folder / _PLAN, json_bytes(moves))
            held = _swap(folder, moves)
            if held is None:
                return Published(folder, set_aside=set_aside)
            return Published(staged.rename(_free(folder / f"new-{label}")), held)
        finally:
            _restore(folder)


def recover(folder: Path) -> None:
    """Brings back the previous outputs if a run was killed while it was replacing them."""
    if (folder / _PLAN).exists():
        with _exclusive(folder):
            pass


def published_in(folder: Path) -> dict[str, str]:
    """The hash of each file that was last written there. With no record, all are the user's."""
    try:
        return dict(read_json(folder / _MANIFEST))
    except (FileNotFoundError, ValueError, TypeError):
        return {}


def intact_in(folder: Path) -> dict[str, str]:
    """As `published_in`, less the files that were since edited or removed."""
    written = published_in(folder).items()
    return {name: digest for name, digest in written if _is_unedited(folder / name, digest, None)}


@contextmanager
def _exclusive(folder: Path) -> Iterator[None]:
    with FileLock(folder / WORKSPACE / "lock"):
        _restore(folder)
        yield


def _moves(
    folder: Path, files: Mapping[str, bytes]
) -> tuple[list[tuple[str, str]], tuple[str, ...]]:
    """The renames of a swap in order, and the names under which the user's files are kept."""
    ours = published_in(folder)
    moves, set_aside = [], []
    # summary.json leaves first and arrives last, so where it stands the set is whole.
    for name in sorted({*ours, *files}, key=lambda name: (name != "summary.json", name)):
        path = folder / name
        if not path.exists() or _is_unedited(path, ours.get(name), files.get(name)):
            target = f"{WORKSPACE}/old/{name}"
        elif name in files:
            target = _free(path.with_name(f"{path.stem}.kept{path.suffix}")).name
            set_aside.append(target)
        else:
            continue
        present = [end for end in ("", *_JOURNALS) if (folder / f"{name}{end}").exists()]
        moves += [(name + end, target + end) for end in present]
    if (folder / _MANIFEST).exists():
        moves.append((_MANIFEST, f"{WORKSPACE}/old/files.json"))
    moves.append((f"{WORKSPACE}/files.new", _MANIFEST))
    arriving = sorted(files, key=lambda name: (name == "summary.json", name))
    return moves + [(f"{WORKSPACE}/new/{name}", name) for name in arriving], tuple(set_aside)


def _is_unedited(path: Path, written: str | None, new: bytes | None) -> bool:
    journal = path.with_name(f"{path.name}-wal")
    if not path.is_file() or (journal.exists() and journal.stat().st_size):
        return False
    try:
        content = path.read_bytes()
    except PermissionError:  # held open, which the swap will find and report
        return False
    return content == new or sha256(content) == written


def _swap(folder: Path, moves: list[tuple[str, str]]) -> str | None:
    """Makes the renames, or undoes them and gives the name of the file that is held open."""
    for source, target in moves:
        try:
            (folder / source).rename(folder / target)
        except PermissionError:
            _undo(folder)
            return Path(source).name
    (folder / _PLAN).unlink()
    return None


def _undo(folder: Path) -> None:
    try:
        moves = read_json(folder / _PLAN)
    except ValueError:  # killed while writing the plan, so nothing was moved
        moves = []
    for source, target in reversed(moves):
        if (folder / target).exists() and not (folder / source).exists():
            (folder / target).rename(folder / source)
    (folder / _PLAN).unlink()


def _restore(folder: Path) -> None:
    if (folder / _PLAN).exists():
        _undo(folder)
    for leftover in ("new", "old"):
        shutil.rmtree(folder / WORKSPACE / leftover, ignore_errors=True)
    (folder / WORKSPACE / "files.new").unlink(missing_ok=True)


def _free(path: Path) -> Path:
    numbered = (path.with_stem(f"{path.stem}-{n}") for n in count(2))
    return path if not path.exists() else next(p for p in numbered if not p.exists())
