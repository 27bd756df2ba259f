"""Which campaigns of a watched folder need a run."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from pydantic_core import to_json

from acueducto.campaign.folder import open_campaign
from acueducto.core.disk import sha256
from acueducto.core.findings import Finding, InputRefused
from acueducto.history.discovery import walk
from acueducto.history.home import Home
from acueducto.history.recipe import Recipe
from acueducto.history.runs import runs_of
from acueducto.words import Text

WATCH_VARIABLE = "ACUEDUCTO_CAMPAIGNS"
SETTLE_VARIABLE = "ACUEDUCTO_SETTLE_SECONDS"


@dataclass(frozen=True)
class Watch:
    """What is remembered of a campaign from one look to the next."""

    listing: str  # a hash of its files' names, sizes and times
    since: float  # when that listing was first seen
    examined: bool = False  # whether its contents were hashed since
    contents: str = ""  # the hash of its inputs when a run was last asked for


def watched_folder() -> Path | None:
    """ACUEDUCTO_CAMPAIGNS; unset, the examples of a checkout; empty, nothing."""
    name = os.environ.get(WATCH_VARIABLE, "geodata")
    return Path(name).resolve() if name else None


def settle_seconds() -> float:
    return float(os.environ.get(SETTLE_VARIABLE) or 30)


def look(home: Home, folder: Path, before: Watch | None, now: float) -> tuple[Watch, bool]:
    """What to remember of a campaign, and whether to run it.

    Its files are hashed only once their listing has stood still for a while, so one that is still
    being copied waits. They are compared with the contents last asked for, not with all earlier
    ones, so a file that goes back to what it was does run.
    """
    listing = _listing(folder, home)
    if before is None or before.listing != listing:
        return Watch(listing, now, contents=before.contents if before else ""), False
    if before.examined or now - before.since < settle_seconds():
        return before, False
    campaign = open_campaign(folder)
    if any(map(_is_unreadable, campaign.findings)):
        return before, False  # Windows locks a file that it is copying, whose size is already final
    inputs = Recipe.of(campaign).inputs
    contents = sha256(to_json(inputs))[:16]
    if before.contents:
        changed = contents != before.contents
    else:
        last = _last_recipe(home, folder)
        changed = last is None or last.inputs != inputs
    return replace(before, examined=True, contents=contents), changed


def is_out_of_date(home: Home, folder: Path) -> bool:
    """Whether its files, its rule packs or the product differ from those of its last run."""
    return _last_recipe(home, folder) != Recipe.of(open_campaign(folder))


def is_being_written(home: Home, folder: Path, now: float) -> bool:
    return any(0 <= now - stat.st_mtime < settle_seconds() for _, stat in _files(folder, home))


def _is_unreadable(finding: Finding) -> bool:
    fault = finding.text.values.get("fault", finding.text)
    return isinstance(fault, Text) and fault.key == "campaign.unreadable"


def _last_recipe(home: Home, folder: Path) -> Recipe | None:
    key = home.key_of(folder)
    try:
        return Recipe.of_run(runs_of(home, key)[-1].record) if key else None
    except (IndexError, InputRefused):
        return None


def _listing(folder: Path, home: Home) -> str:
    entries = [(str(path), stat.st_size, stat.st_mtime_ns) for path, stat in _files(folder, home)]
    return sha256(ascii(entries).encode())[:16]


def _files(root: Path, home: Home) -> Iterator[tuple[Path, os.stat_result]]:
    for folder, files in walk(root, home):
        for name in files:
            try:
                yield folder / name, (folder / name).stat()
            except OSError:  # removed since it was listed
                continue
