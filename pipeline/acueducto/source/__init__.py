"""Water quality, pump tests, yield and treatment."""
