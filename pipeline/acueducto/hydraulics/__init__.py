"""Physics only: friction, the EPANET adapter, Hardy Cross and surge."""
