"""The files that a run delivers."""
