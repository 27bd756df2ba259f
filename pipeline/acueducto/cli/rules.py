"""`acueducto rules`."""

import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from acueducto.cli.console import refusals
from acueducto.words import Language, say, user_language


def command(
    pack: Annotated[
        str | None, typer.Argument(help="A shipped pack's id, or the path of a .toml pack.")
    ] = None,
    vocabulary: Annotated[
        bool, typer.Option("--vocabulary", help="List the rules that a pack may hold.")
    ] = False,
    confirm: Annotated[
        Path | None,
        typer.Option(
            help="A run's rules.xlsx, filled in from the official text: make packs of it.",
            exists=True,
            dir_okay=False,
        ),
    ] = None,
    into: Annotated[
        Path,
        typer.Option(help="The campaign's folder, for --confirm.", exists=True, file_okay=False),
    ] = Path(),
) -> None:
    """List the rule packs, validate and show one, or take back the rules that you confirmed."""
    from acueducto.campaign.folder import is_pack_path
    from acueducto.campaign.packs import read_pack, shipped_pack
    from acueducto.outputs.pack_listing import list_packs, list_vocabulary, show_pack
    from acueducto_rules import load_pack, shipped_ids

    language = user_language()
    if vocabulary + (pack is not None) + (confirm is not None) > 1:
        raise typer.BadParameter("give only one of a pack, --vocabulary and --confirm")
    if confirm:
        with refusals(language):
            lines = iter(list(_take_back(confirm, into, language)))
    elif vocabulary:
        lines = list_vocabulary(language)
    elif pack is None:
        lines = list_packs([load_pack(pack_id) for pack_id in shipped_ids()], language)
    else:
        with refusals(language):
            found = read_pack(Path(pack), pack) if is_pack_path(pack) else shipped_pack(pack)
        lines = show_pack(found, language)
    print("\n".join(lines))


def _take_back(sheet: Path, folder: Path, language: Language) -> Iterator[str]:
    """No file is written over: an earlier pack may be what a signed design rests on."""
    from acueducto.campaign.inputs import InputFile
    from acueducto.ingest.confirmations import packs_from

    for name, source in packs_from(InputFile.at(sheet), folder, language).items():
        stem = re.sub(r"(-confirmed(-\d+)?)?\.toml$", "", Path(name).name) + "-confirmed"
        names = (f"{stem}-{n}.toml" if n > 1 else f"{stem}.toml" for n in count(1))
        target = next(folder / free for free in names if not (folder / free).exists())
        target.write_text(source, "utf-8")
        yield say("rules.sheet.written", language, path=str(target), old=name, new=target.name)
