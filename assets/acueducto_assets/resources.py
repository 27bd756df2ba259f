"""The run of one campaign, shared by all the assets of a Dagster run.

Assets take their inputs from it rather than from an IO manager. It reuses a stored result only if
that result's inputs are unchanged, so any selection of assets sees the campaign as it is now.
"""

from collections.abc import Iterator

import dagster as dg

from acueducto.history.home import Home
from acueducto.history.running import CampaignRun, running
from acueducto_assets.partitions import PARTITION_TAG

RUN = "campaign_run"


@dg.resource(
    description="The campaign of this partition, locked for the length of the run.",
    config_schema={
        "force": dg.Field(bool, default_value=False, description="Reuse no stored stage."),
    },
)
def campaign_run(context: dg.InitResourceContext) -> Iterator[CampaignRun]:
    home = Home.from_environment()
    key = context.run.tags.get(PARTITION_TAG, "") if context.run else ""
    folder = home.folder_of(key)
    if folder is None:
        raise dg.Failure(
            f"No campaign has the key {key!r}. Run its folder once with `acueducto run`, "
            "or put it in the folder that the sensor watches."
        )
    with running(home, folder, force=context.resource_config["force"]) as run:
        yield run
