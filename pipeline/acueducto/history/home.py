"""ACUEDUCTO_HOME: where things are kept, and the key that each campaign's folder has there."""

import os
import re
import unicodedata
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from acueducto.core.disk import json_bytes, read_json, sha256, write_whole

HOME_VARIABLE = "ACUEDUCTO_HOME"
# The home's own folders, beside which output folders stand, and Windows' devices.
_RESERVED = re.compile(r"history|cache|locks|dagster|con|prn|aux|nul|(com|lpt)[0-9¹²³]")
_REGISTRATION = "campaign.json"


@dataclass(frozen=True)
class Home:
    root: Path

    @classmethod
    def from_environment(cls) -> "Home":
        return cls(Path(os.environ.get(HOME_VARIABLE) or "out").resolve())

    @property
    def history(self) -> Path:
        return self.root / "history"

    @property
    def warehouse(self) -> Path:
        return self.root / "warehouse.duckdb"

    @property
    def dagster(self) -> Path:
        return self.root / "dagster"

    @property
    def dagster_in_use(self) -> Path:
        """A team's own DAGSTER_HOME if there is one."""
        return Path(os.environ.get("DAGSTER_HOME") or self.dagster)

    def cache(self, key: str) -> Path:
        return self.root / "cache" / key

    def outputs(self, key: str) -> Path:
        return self.root / key

    def lock(self, name: str) -> BaseFileLock:
        """A lock that the operating system releases when its process dies."""
        return FileLock(self.root / "locks" / f"{name}.lock")

    def campaign_lock(self, key: str) -> BaseFileLock:
        """Held for the length of each run."""
        return self.lock(f"campaign-{key}")

    def is_being_run(self, folder: Path) -> bool:
        key = self.key_of(folder)
        try:
            if key:
                with self.campaign_lock(key).acquire(timeout=0):
                    pass
        except OSError as error:  # a fault of the disk is left for the run to report
            return isinstance(error, Timeout)
        return False

    def campaign_keys(self) -> list[str]:
        return sorted(path.parent.name for path in self.history.glob(f"*/{_REGISTRATION}"))

    def folder_of(self, key: str) -> Path | None:
        places = self._places_of(key)
        return next((place for place in places if place.is_dir()), places[0] if places else None)

    def key_of(self, folder: Path) -> str | None:
        name, _ = _candidate_keys(folder)
        # By pattern, since the suffix is a hash of where the folder was when it first ran.
        suffixed = (path.name for path in self.history.glob(f"{name}-????????"))
        return next((k for k in chain([name], suffixed) if folder in self._places_of(k)), None)

    def register(self, folder: Path) -> str:
        """The folder's key: its name, with a suffix if another folder had that name first."""
        key = self.key_of(folder)
        if key and set(self._places_of(key)) == {folder}:
            return key
        # Written again after a move or a copy, so that the former place no longer shares the key.
        with self.lock("history"):
            key = key or next(k for k in _candidate_keys(folder) if self._is_free_for(k, folder))
            record = {"folder": str(folder), "from_home": _relative(folder, self.root)}
            write_whole(self.history / key / _REGISTRATION, json_bytes(record))
        return key

    def _is_free_for(self, key: str, folder: Path) -> bool:
        places = self._places_of(key)
        return not _RESERVED.fullmatch(key) and (not places or folder in places)

    def _places_of(self, key: str) -> list[Path]:
        """Where the folder is if it was moved or copied with this home, and where it was."""
        try:
            record = read_json(self.history / key / _REGISTRATION)
            return [(self.root / record["from_home"]).resolve(), Path(record["folder"])]
        except (FileNotFoundError, NotADirectoryError, ValueError, KeyError):
            return []


def _candidate_keys(folder: Path) -> tuple[str, str]:
    # Lower case, because Windows would give `Norte` and `norte` one folder.
    lowered = unicodedata.normalize("NFC", folder.name).lower()
    name = re.sub(r"[^\w]+", "-", lowered).strip("-")[:60] or "campaign"
    return name, f"{name}-{sha256(os.fsencode(folder))[:8]}"


def _relative(folder: Path, root: Path) -> str:
    try:
        return Path(os.path.relpath(folder, root)).as_posix()
    except ValueError:  # on another Windows drive
        return str(folder)
