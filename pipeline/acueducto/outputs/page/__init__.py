"""report.html: the design on one page, for a reader with no GIS."""
