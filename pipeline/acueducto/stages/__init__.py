"""The graph of stages that turns a campaign into a design."""
