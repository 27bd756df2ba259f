"""The water system: what feeds what, at which flows, over which ground, and if it serves."""
