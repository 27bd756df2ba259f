"""Taps that open together: the flows that branches are sized for, and what each house gets."""
