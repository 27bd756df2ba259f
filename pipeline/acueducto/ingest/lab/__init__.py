"""Lab reports: from any layout to one row per result."""
