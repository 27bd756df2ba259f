"""Where the pipes go: a stated network completed, or one laid out from the survey."""
