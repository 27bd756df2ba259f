"""The `acueducto` command."""

import io
import sys
from importlib import import_module
from importlib.util import find_spec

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


@app.callback()
def _options() -> None:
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
