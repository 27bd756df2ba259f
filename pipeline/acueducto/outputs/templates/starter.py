"""The files of a new campaign, and the reminder of any that was filled in but never named."""

import json
from collections.abc import Mapping
from contextlib import suppress
from importlib.resources import files
from string import Template

from acueducto.campaign.files import FileSpec
from acueducto.campaign.folder import CampaignFolder, fingerprint, resolve_inside
from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import SETTINGS_FILE, Finding, InputRefused
from acueducto.ingest.table.sheets import read_sheets
from acueducto.outputs.templates.blanks import BLANKS, blank, blank_name, printed_cells
from acueducto.outputs.templates.census_form import census_form
from acueducto.words import LANGUAGES, Language, text


def starter_files(name: str, language: Language) -> dict[str, bytes]:
    """campaign.toml comes last, so that a sensor never finds half a campaign."""
    names = {role: blank_name(role, language) for role in BLANKS}
    source = (files(__package__) / f"campaign.{language}.toml.in").read_text("utf-8")
    settings = Template(source).substitute(names, name=json.dumps(name, ensure_ascii=False))
    return {
        **{names[role]: blank(role, language) for role in BLANKS},
        blank_name("form", language): census_form(language),
        SETTINGS_FILE: settings.encode("utf-8", errors="replace"),
    }


def unnamed_blanks(campaign: CampaignFolder) -> dict[str, InputFile]:
    """The blanks in the folder, by their key, for which campaign.toml names no file at all."""
    settings, found = campaign.settings, {}
    named = dict(settings.files) | {"pump_test": any(s.pump_test for s in settings.sources)}
    for role in BLANKS:
        for name in () if named[role] else (blank_name(role, each) for each in LANGUAGES):
            if (campaign.folder / name).is_file() and name not in campaign.inputs.pinned:
                with suppress(InputRefused):
                    path = resolve_inside(campaign.folder, name)
                    found[role] = InputFile(FileSpec(path=name), path, fingerprint(path))
    return found


def check_blanks(unnamed: Mapping[str, InputFile], begun: bool) -> tuple[Finding, ...]:
    """`begun` is whether campaign.toml names any file or states any part of a design."""
    findings = tuple(
        Finding(
            "campaign.unnamed_file",
            "warn",
            text("templates.unnamed", name=role, file=file.name),
            file=file.name,
        )
        for role, file in unnamed.items()
        if _filled_cells(file) > printed_cells(role)
    )
    if unnamed and not (findings or begun):
        return (Finding("campaign.blank", "unknown", text("templates.blank")),)
    return findings


def _filled_cells(file: InputFile) -> int:
    try:
        sheets = read_sheets(file, "campaign")
    except InputRefused:  # nobody asked for this file, so its faults stop nothing
        return 0
    return sum(bool(cell) for sheet in sheets for row in sheet.rows for cell in row)
