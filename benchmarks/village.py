"""A whole run of Nuevos Horizontes, beside importing the libraries that it uses."""

from benchmarks.measure import ROOT, acueducto, best_of_three, heading, python, row

LIBRARIES = """
import contourpy, dagster, duckdb, epanet_plus, ezdxf, geopandas, highspy, jinja2, networkx
import matplotlib.backends.backend_svg, matplotlib.figure, pyarrow.parquet, pydantic, pyogrio
import python_calamine, rasterio, rich.table, scipy.optimize, scipy.spatial, typer
import typst, xlsxwriter
"""


def main(scratch):
    village = ROOT / "geodata" / "nuevos-horizontes"
    run, imports, helping = best_of_three(
        lambda turn: acueducto("run", village, home=scratch / str(turn)),
        lambda _: python("-c", LIBRARIES),
        lambda _: acueducto("--help"),
    )
    heading("Run, in a new home", "Imports", "Ratio", "`--help`")
    row(run, imports, f"{run.seconds / imports.seconds:.1f}", helping)
