"""Stored stages and runs, and the warehouse built from them."""
