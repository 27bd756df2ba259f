"""Population, design flows and their allocation to nodes."""
