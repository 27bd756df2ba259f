"""Decisions: layout, sizing, tanks, mains, pumps and rams."""
