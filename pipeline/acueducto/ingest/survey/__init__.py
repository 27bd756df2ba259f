"""Survey points: read from any format, brought into one CRS, and searched for blunders."""
