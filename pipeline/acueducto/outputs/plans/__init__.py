"""plans.dxf: the plan in true coordinates, and a profile of each main."""
