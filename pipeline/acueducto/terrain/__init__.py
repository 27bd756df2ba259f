"""The ground surface, its contours and profiles."""
