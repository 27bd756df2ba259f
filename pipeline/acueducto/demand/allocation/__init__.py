"""Sharing the peak flow among the nodes of the network."""
