"""The maps and charts that the report and the web page share, as SVG."""
