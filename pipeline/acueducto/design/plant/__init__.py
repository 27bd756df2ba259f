"""Treatment plants: their units, their place, and what may be said of their water."""
