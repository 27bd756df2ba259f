"""budget.xlsx."""
