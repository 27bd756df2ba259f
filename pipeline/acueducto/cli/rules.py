"""`acueducto rules`."""

from pathlib import Path
from typing import Annotated

import typer

from acueducto.cli.console import refusals
from acueducto.words import user_language


def command(
    pack: Annotated[
        str | None, typer.Argument(help="A shipped pack's id, or the path of a .toml pack.")
    ] = None,
    vocabulary: Annotated[
        bool, typer.Option("--vocabulary", help="List the rules that a pack may hold.")
    ] = False,
) -> None:
    """List the rule packs, or validate and show one."""
    from acueducto.campaign.folder import is_pack_path
    from acueducto.campaign.packs import read_pack, shipped_pack
    from acueducto.outputs.pack_listing import list_packs, list_vocabulary, show_pack
    from acueducto_rules import load_pack, shipped_ids

    language = user_language()
    if vocabulary and pack is not None:
        raise typer.BadParameter("give a pack or --vocabulary, not both")
    if vocabulary:
        lines = list_vocabulary(language)
    elif pack is None:
        lines = list_packs([load_pack(pack_id) for pack_id in shipped_ids()], language)
    else:
        with refusals(language):
            found = read_pack(Path(pack), pack) if is_pack_path(pack) else shipped_pack(pack)
        lines = show_pack(found, language)
    print("\n".join(lines))
