"""The sections of the report. Each yields nothing for a campaign that lacks its subject."""
