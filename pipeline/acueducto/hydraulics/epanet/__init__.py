"""The one adapter to EPANET. Nothing outside this package imports the binding."""
