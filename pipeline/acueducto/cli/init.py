"""`acueducto init`."""

from pathlib import Path
from typing import Annotated

import typer

from acueducto.cli.console import refusals
from acueducto.core.findings import InputRefused, problem
from acueducto.words import Language, say, text, user_language


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The campaign's folder.")],
    language: Annotated[
        Language | None, typer.Option(help="Of the files. Left out, the system's.")
    ] = None,
) -> None:
    """Write a commented campaign.toml, blank field files and a census form. Nothing is replaced."""
    from acueducto.outputs.templates.starter import starter_files

    language = language or user_language()
    with refusals(language):
        try:
            folder.mkdir(parents=True, exist_ok=True)
            name = folder.resolve().name.strip() or "acueducto"
            for file, content in starter_files(name, language).items():
                outcome = "written" if _create(folder / file, content) else "kept"
                print(say(f"templates.{outcome}", language, file=file))
        except OSError as error:
            words = text("demo.unwritable", folder=str(folder), why=str(error.strerror))
            raise InputRefused([problem("init.folder", words)]) from error
    print(say("templates.next", language, folder=str(folder)))


def _create(path: Path, content: bytes) -> bool:
    """False if something has that name already."""
    try:
        stream = path.open("xb")
    except FileExistsError:
        return False
    try:
        with stream:
            stream.write(content)
    except OSError:
        path.unlink()  # or the next attempt would keep the stump
        raise
    return True
