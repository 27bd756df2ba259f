"""Field files as understood: one tolerant table reader, one module per kind of file."""
