"""ACUEDUCTO_HOME: where things are kept, and the key that each campaign's folder has there."""

import os
import re
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from filelock import BaseFileLock, FileLock

from acueducto.core.disk import json_bytes, read_json, sha256, write_whole

HOME_VARIABLE = "ACUEDUCTO_HOME"
# Output folders stand beside these, so no campaign may take their names.
_RESERVED = frozenset({"history", "cache", "locks", "dagster", "warehouse.duckdb"})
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

    def cache(self, key: str) -> Path:
        return self.root / "cache" / key

    def outputs(self, key: str) -> Path:
        return self.root / key

    def lock(self, name: str) -> BaseFileLock:
        """A lock that the operating system releases when its process dies."""
        return FileLock(self.root / "locks" / f"{name}.lock")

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
        if known := self.key_of(folder):
            return known
        with self.lock("history"):
            key = next(k for k in _candidate_keys(folder) if self._is_free_for(k, folder))
            record = {"folder": str(folder), "from_home": _relative(folder, self.root)}
            write_whole(self.history / key / _REGISTRATION, json_bytes(record))
        return key

    def _is_free_for(self, key: str, folder: Path) -> bool:
        places = self._places_of(key)
        return key not in _RESERVED and (not places or folder in places)

    def _places_of(self, key: str) -> list[Path]:
        """Where the folder was, and where it is if it was moved together with this home."""
        registration = self.history / key / _REGISTRATION
        if not registration.is_file():
            return []
        record = read_json(registration)
        return [Path(record["folder"]), (self.root / record["from_home"]).resolve()]


def _candidate_keys(folder: Path) -> tuple[str, str]:
    # Lower case, because Windows would give `Norte` and `norte` one folder.
    name = re.sub(r"[^\w]+", "-", folder.name.lower()).strip("-")[:60] or "campaign"
    return name, f"{name}-{sha256(os.fsencode(folder))[:8]}"


def _relative(folder: Path, root: Path) -> str:
    try:
        return Path(os.path.relpath(folder, root)).as_posix()
    except ValueError:  # on another Windows drive
        return str(folder)
