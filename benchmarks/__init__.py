"""Each comparison is made side by side in one run, and reported as a ratio."""
