"""EPANET input files as text, and the tables that go with sizing one."""
