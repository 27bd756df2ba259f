"""QGIS styles and projects, written as XML so that no QGIS is needed."""
