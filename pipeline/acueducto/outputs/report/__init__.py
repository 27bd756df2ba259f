"""report.pdf: the calculation report that the engineer signs."""
