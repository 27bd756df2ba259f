"""Options that several commands take."""

import os
from typing import Annotated

import typer


def _allow_outside(allowed: bool) -> bool:
    if allowed:
        from acueducto.campaign.folder import ALLOW_OUTSIDE

        os.environ[ALLOW_OUTSIDE] = "1"  # so that worker processes and Dagster's inherit it
    return allowed


AllowOutside = Annotated[
    bool,
    typer.Option(
        "--allow-outside",
        callback=_allow_outside,
        help="Let a campaign name files outside its own folder.",
    ),
]
