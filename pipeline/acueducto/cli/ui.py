"""`acueducto ui`: Dagster's UI and daemon, on the history that `acueducto run` writes."""

from pathlib import Path
from typing import Annotated

import typer

from acueducto.cli.options import AllowOutside


def command(
    port: Annotated[int, typer.Option(min=1, max=65535, help="On this machine only.")] = 3000,
    campaigns: Annotated[
        Path | None,
        typer.Option(
            exists=True,
            file_okay=False,
            metavar="DIR",
            envvar="ACUEDUCTO_CAMPAIGNS",
            help="Watch this folder, and run each campaign in it that is new or changes.",
        ),
    ] = None,
    allow_outside: AllowOutside = False,
) -> None:
    """Open the asset graph, its checks and past runs in a browser."""
    from acueducto.history.home import Home
    from acueducto_assets.server import serve

    raise typer.Exit(serve(Home.from_environment(), port, campaigns))
