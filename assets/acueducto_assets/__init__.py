"""The Dagster deployment: one asset per stage, partitioned by campaign."""
