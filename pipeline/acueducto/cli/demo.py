"""`acueducto demo`."""

from pathlib import Path
from typing import Annotated

import typer

from acueducto.cli.console import refusals
from acueducto.core.findings import InputRefused, problem
from acueducto.words import say, text, user_language


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    households: Annotated[int, typer.Option(min=1, max=50_000, help="Its size.")] = 150,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same village.")] = 0,
    hillside: Annotated[
        bool, typer.Option("--hillside", help="Scattered houses under a spring, in steep hills.")
    ] = False,
) -> None:
    """Write a synthetic village, labelled as such, that is ready to run."""
    from acueducto.demo.hillside import hillside_files
    from acueducto.demo.village import village_files

    language = user_language()
    with refusals(language):
        try:
            if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
                words = text("demo.not_empty", folder=str(folder))
                raise InputRefused([problem("demo.folder", words)])
            folder.mkdir(parents=True, exist_ok=True)
            # campaign.toml comes last, so that a sensor never finds half a village.
            for name, content in (hillside_files if hillside else village_files)(
                households, seed, language
            ).items():
                with (folder / name).open("xb") as stream:
                    stream.write(content.encode("utf-8"))
        except OSError as error:
            words = text("demo.unwritable", folder=str(folder), why=str(error.strerror))
            raise InputRefused([problem("demo.folder", words)]) from error
    print(say("demo.written", language, households=households, folder=str(folder)))
