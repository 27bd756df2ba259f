"""Pump tests: from a field log to readings on one clock."""
