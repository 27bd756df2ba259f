"""Mains: pumped, by gravity and by ram."""
