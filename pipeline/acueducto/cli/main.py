"""The `acueducto` command."""

import gc
import io
import sys
from importlib import import_module
from typing import Annotated

import typer

# Each is the function `command` of the module of that name.
_COMMANDS = (
    "run", "check", "read", "init", "demo", "pumptest", "solve", "size", "rules", "diff", "sql",
    "ui",
)  # fmt: skip


def main() -> None:
    # Redirected output would otherwise take Windows' code page, which lacks µ, ³ and the like.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Python's default of 700 has the collector sweep the libraries and a town's pipes many times
    # over for nothing, which costs a tenth of a run.
    gc.set_threshold(100_000)
    try:
        application()(prog_name="acueducto")
    finally:
        gc.freeze()  # nor sweep them on the way out


def application() -> typer.Typer:
    app = typer.Typer(
        callback=_options,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for name in _COMMANDS:
        app.command(name)(import_module(f"acueducto.cli.{name}").command)
    return app


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"acueducto {version('acueducto')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show it and exit.")
    ] = False,
) -> None:
    """Village water systems, from field files to a checked design."""
