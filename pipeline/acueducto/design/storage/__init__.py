"""The volume and shape of tanks."""
