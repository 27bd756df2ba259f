"""The price list: unit prices for what is taken off the design, and the user's own items."""
