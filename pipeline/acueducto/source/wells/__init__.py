"""Well hydraulics: aquifer models, their fit to a pump test, and what follows from it."""
