"""The `acueducto` command."""

import io
import sys
from importlib import import_module
from importlib.util import find_spec
from typing import Annotated

import typer

# Each is the function `command` of the module of that name.
COMMANDS = (
    "run", "check", "read", "init", "demo", "pumptest", "solve", "size", "rules",
    "diff", "sql", "ui",
)  # fmt: skip

app = typer.Typer(
    help="Village water systems, from field files to a checked design.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"acueducto {version('acueducto')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show it and exit."),
    ] = False,
) -> None:
    pass


def main() -> None:
    # Redirected output would otherwise take Windows' code page, which lacks µ, ³ and the like.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    for name in COMMANDS:
        if find_spec(f"acueducto.cli.{name}"):
            app.command(name)(import_module(f"acueducto.cli.{name}").command)
    app()
