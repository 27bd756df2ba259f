"""A campaign's folder, opened: its settings, and the files that they name."""

import hashlib
import os
import re
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path, PureWindowsPath
from unicodedata import normalize

from acueducto.campaign.files import FileSpec
from acueducto.campaign.inputs import InputFiles, file_specs
from acueducto.campaign.model import Campaign
from acueducto.campaign.references import check_references
from acueducto.campaign.settings import parse_settings, read_toml_text
from acueducto.core.findings import SETTINGS_FILE, Finding, InputRefused, problem, setting_problem
from acueducto.words import Language, Text, text, user_language

ALLOW_OUTSIDE = "ACUEDUCTO_ALLOW_OUTSIDE"
# Files that GDAL reads along with the one that is named.
_SIDECARS = {
    ".shp": (".dbf", ".shx", ".prj", ".cpg"),
    ".tif": (".tfw", ".prj", ".tif.aux.xml"),
    ".tiff": (".tfw", ".prj", ".tiff.aux.xml"),
    ".asc": (".prj", ".asc.aux.xml"),
    ".hgt": (".prj", ".hgt.aux.xml"),
    ".gpkg": (".gpkg-wal",),
}


@dataclass(frozen=True)
class CampaignFolder:
    folder: Path
    settings: Campaign  # where `findings` block, what could be salvaged to go on reading files
    source: str  # the text of campaign.toml
    inputs: InputFiles
    findings: tuple[Finding, ...] = ()
    whole: bool = True  # False if salvage dropped a setting, which would mislead a cross-check


def open_campaign(folder: Path) -> CampaignFolder:
    """Read campaign.toml and pin its files. Every fault is a blocking finding; none is raised."""
    folder, source = campaign_folder(folder), ""
    try:
        source = _settings_text(folder)
        settings, findings, whole = parse_settings(source)
    except InputRefused as refusal:
        blank = Campaign(format=1, name=folder.name or "?", language=_language_in(source))
        return CampaignFolder(folder, blank, source, InputFiles(), refusal.findings, whole=False)
    if whole:
        findings += check_references(settings)
    pinned = {}
    for key, spec in named_files(settings):
        try:
            path = resolve_inside(folder, spec.path)
            pinned[spec.path] = (path, fingerprint(path))
        except InputRefused as refusal:
            findings += tuple(setting_problem(key, found.text) for found in refusal.findings)
        except (
            OSError,
            RuntimeError,
        ) as error:  # a name too long, a closed folder, a loop of links
            words = text("campaign.unreadable", name=spec.path, why=str(error))
            findings += (setting_problem(key, words),)
    return CampaignFolder(folder, settings, source, InputFiles(pinned), findings, whole)


def campaign_folder(path: Path) -> Path:
    """The folder meant by a path to it, or to its campaign.toml."""
    path = path.resolve()
    return path.parent if path.name == SETTINGS_FILE else path


def no_campaign_in(folder: Path) -> Finding:
    key = "no_settings" if os.path.lexists(folder) else "no_folder"
    return problem("campaign.file", text(f"campaign.{key}", folder=str(folder)), file=SETTINGS_FILE)


def named_files(settings: Campaign) -> list[tuple[str, FileSpec]]:
    """Field files and the user's own rule packs, each with its key."""
    norms = [("norms.design", settings.norms.design)]
    norms += [("norms.water", name) for name in settings.norms.water]
    packs = [(key, FileSpec(path=name)) for key, name in norms if name and is_pack_path(name)]
    return [*file_specs(settings), *packs]


def is_pack_path(name: str) -> bool:
    return name.lower().endswith(".toml")


def resolve_inside(folder: Path, name: str) -> Path:
    """The file that a campaign means by `name`. Never a URL, nor outside its folder unasked."""
    outside_allowed = os.environ.get(ALLOW_OUTSIDE, "") not in ("", "0")
    if "://" in name or name.lower().startswith("/vsi") or "\0" in name:
        raise _refused(text("campaign.url", name=name))
    if re.search(r"[\b\t\n\f\r]", name):  # what TOML makes of "data\topo.csv"
        raise _refused(text("campaign.escaped"))
    # Before the path is resolved, since resolving \\host\share would already contact the host.
    if PureWindowsPath(name).anchor and not outside_allowed:
        raise _refused(text("campaign.outside", name=name))
    # Names are read with an accent and its letter as one; a file from macOS may keep them apart.
    forms = [folder / normalize(form, name).replace("\\", "/") for form in ("NFC", "NFD")]
    path = next((form for form in forms if os.path.lexists(form)), forms[0]).resolve()
    if not outside_allowed and not all(
        part.resolve().is_relative_to(folder) for part in with_sidecars(path)
    ):
        raise _refused(text("campaign.outside", name=name))
    if not path.is_file():
        beside = [entry.name for entry in path.parent.glob("*")]
        near = get_close_matches(path.name, beside, n=1)
        if near and near[0] != path.name:
            raise _refused(text("campaign.missing_near", name=name, near=near[0]))
        raise _refused(text("campaign.missing", name=name))
    return path


def with_sidecars(path: Path) -> list[Path]:
    suffixes = _SIDECARS.get(path.suffix.lower(), ())
    beside = (path.with_suffix(cased) for end in suffixes for cased in (end, end.upper()))
    # Not an empty one: QGIS makes a GeoPackage's journal on merely opening it.
    return [path, *(part for part in beside if part.is_file() and part.stat().st_size)]


def fingerprint(path: Path) -> str:
    """The file's SHA-256; with sidecars, the SHA-256 of all their hashes."""
    hashes = []
    for part in with_sidecars(path):
        try:
            with part.open("rb") as stream:
                hashes.append(hashlib.file_digest(stream, "sha256").hexdigest())
        except OSError as error:
            raise _refused(text("campaign.unreadable", name=part.name, why=str(error))) from error
    return hashes[0] if len(hashes) == 1 else hashlib.sha256("".join(hashes).encode()).hexdigest()


def _settings_text(folder: Path) -> str:
    if not os.path.isfile(folder / SETTINGS_FILE):  # noqa: PTH113 (Path's raises in a closed folder)
        raise InputRefused([no_campaign_in(folder)])
    return read_toml_text(folder / SETTINGS_FILE, SETTINGS_FILE)


def _language_in(source: str) -> Language:
    """The language of a campaign.toml that cannot be parsed."""
    stated = re.search(r"^\s*language\s*=\W*(es|en)\b", source, re.MULTILINE)
    return user_language() if stated is None else "es" if stated[1] == "es" else "en"


def _refused(words: Text) -> InputRefused:
    return InputRefused([problem("campaign.file", words)])
