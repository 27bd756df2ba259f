"""Pipe catalogues and fittings, as data."""
