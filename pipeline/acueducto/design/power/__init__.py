"""What drives each pump: its array or its bills, and its cable."""
