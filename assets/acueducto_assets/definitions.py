"""What workspace.yaml loads."""

import dagster as dg

from acueducto_assets.assets import all_assets
from acueducto_assets.jobs import design_job
from acueducto_assets.resources import RUN, campaign_run
from acueducto_assets.triggers import changed_campaigns, nightly

definitions = dg.Definitions(
    assets=all_assets(),
    jobs=[design_job],
    sensors=[changed_campaigns],
    schedules=[nightly],
    resources={RUN: campaign_run},
    executor=dg.in_process_executor,
)
