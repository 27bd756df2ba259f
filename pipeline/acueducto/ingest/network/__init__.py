"""The node, pipe and street files."""
