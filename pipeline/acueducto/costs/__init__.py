"""Quantities, budget, schedule and environmental screening."""
