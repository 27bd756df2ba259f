"""Solving BWSN_Network_2.inp (12,527 nodes) into a GeoPackage, as a whole process."""

from benchmarks.measure import (
    PUBLIC,
    acueducto,
    best_of_three,
    has_public_data,
    heading,
    python,
    row,
)

WITH_WNTR = """
import sys, wntr
model = wntr.network.WaterNetworkModel(sys.argv[1])
model.options.time.duration = 0
results = wntr.sim.EpanetSimulator(model).run_sim(file_prefix=sys.argv[2])
gis = wntr.network.to_gis(model)
for name in ("pressure", "head", "demand"):
    gis.junctions[name] = results.node[name].iloc[0]
for name in ("flowrate", "velocity", "headloss"):
    gis.pipes[name] = results.link[name].iloc[0]
gis.junctions.to_file(sys.argv[2] + ".gpkg", layer="nodes")
gis.pipes.to_file(sys.argv[2] + ".gpkg", layer="pipes")
"""


def main(scratch):
    if not has_public_data():
        return
    network = PUBLIC / "networks" / "BWSN_Network_2.inp"
    ours, theirs = best_of_three(
        lambda turn: acueducto("solve", network, "--steady", "--out", scratch / f"ours{turn}"),
        lambda turn: python("-c", WITH_WNTR, network, scratch / f"wntr{turn}"),
    )
    heading("acueducto", "WNTR script", "Times faster")
    row(ours, theirs, f"{theirs.seconds / ours.seconds:.1f}")
