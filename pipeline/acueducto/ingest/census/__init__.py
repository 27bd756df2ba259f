"""The house-to-house census."""
