"""A second pair of eyes on the finished design.

It reads the design's results and the terrain, and works everything out again with formulas of its
own. It must import no code of the steps that it checks: import-linter holds it to their models.
"""
