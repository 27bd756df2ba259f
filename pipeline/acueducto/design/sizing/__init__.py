"""Least-cost pipe sizes."""
