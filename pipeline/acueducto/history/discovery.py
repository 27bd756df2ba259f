"""Finding campaigns on the disk."""

import os
from collections.abc import Iterator
from glob import glob
from pathlib import Path

from acueducto.campaign.folder import campaign_folder, no_campaign_in
from acueducto.core.findings import SETTINGS_FILE, InputRefused, problem, refuse_if_blocked
from acueducto.history.home import Home
from acueducto.history.runs import RECORD_FILE
from acueducto.words import text

# Office's and LibreOffice's lock files, and hidden ones.
_IGNORED = ("~$", ".")


def campaigns_named(paths: list[Path], home: Home, out: Path | None) -> list[Path]:
    """The campaigns that a command line means, once each. Windows leaves wildcards to us."""
    folders: list[Path] = []
    problems = []
    for path in paths:
        matches = [path] if path.exists() else [Path(m) for m in sorted(glob(str(path)))]  # noqa: PTH207
        found = [
            folder for match in matches for folder in campaigns_in(campaign_folder(match), home)
        ]
        # A stray file among those that a shell's wildcard gave is no fault.
        if not found and not (path.is_file() and len(paths) > 1):
            problems.append(no_campaign_in(path))
        folders += found
    refuse_if_blocked(problems)
    folders = list(dict.fromkeys(folders))
    if out and len(folders) > 1:
        raise InputRefused([problem("run.out", text("run.one_out"))])
    if out and out.exists() and not out.is_dir():
        raise InputRefused([problem("run.out", text("run.out_is_file", name=str(out)))])
    return folders


def campaigns_in(root: Path, home: Home) -> Iterator[Path]:
    """Folders with a campaign.toml, at any depth: a programme may group its villages by region."""
    if (root / SETTINGS_FILE).is_file():
        yield root
        return
    for folder, files in walk(root, home):
        stored_in_another_home = RECORD_FILE in files and folder.parent.name == "runs"
        if SETTINGS_FILE in files and not stored_in_another_home:
            yield folder.resolve()


def walk(root: Path, home: Home) -> Iterator[tuple[Path, list[str]]]:
    """Leaves out the home, whose history keeps a campaign.toml with every run."""
    for name, folders, files in os.walk(root):
        folder = Path(name)
        ours = (home.root, home.history)
        folders[:] = sorted(f for f in folders if f[0] != "." and folder / f not in ours)
        yield folder, sorted(file for file in files if not file.startswith(_IGNORED))
