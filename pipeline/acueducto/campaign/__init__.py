"""campaign.toml as a validated model."""
