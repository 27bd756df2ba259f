"""The job that designs one campaign."""

import dagster as dg

# In one process: starting one per step would take a minute for a few seconds of work.
design_job = dg.define_asset_job(
    "design_campaign",
    description="Reads, checks and designs one campaign, and delivers its outputs.",
    executor_def=dg.in_process_executor,
)
