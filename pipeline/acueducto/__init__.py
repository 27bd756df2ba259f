"""Village water systems, from field files to a checked design."""
