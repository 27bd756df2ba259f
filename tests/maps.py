"""Campaigns that try the maps, and a way to get their GIS and CAD files without the rest."""

import json

from acueducto.campaign.folder import open_campaign
from acueducto.stages.evaluation import Evaluation
from support import copy_of, edit

TITLE = '=1+1 <script>&"O\'Neil"; [% 1+1 %] 50%%d {\\P} ^J\nñandú'
NODE = "<b>N'2\\P%%c{^}"
TANK = "[% 2*2 %]&{t}"
EVERY_FORMAT = '\n[outputs]\nformats = ["geojson", "kml", "geoparquet"]\n'


def mapped(folder, *stages):
    """The folder into which the files of these stages were written."""
    evaluation, out = Evaluation(open_campaign(folder)), folder / "out"
    out.mkdir()
    for name in stages or ("geopackage", "rasters", "qgis_project", "exports", "plans"):
        for file, content in evaluation.result(name).contents.items():
            (out / file).write_bytes(content)
    return out


def troubled(into, crs="EPSG:32616"):
    """Nuevos Horizontes with its tank too low, a point 27 km off, odd names and every format."""
    folder = copy_of(
        "nuevos-horizontes",
        into,
        ("campaign.toml", '"Nuevos Horizontes"', json.dumps(TITLE) + "\nsynthetic = true"),
        ("campaign.toml", "EPSG:32616", crs),
        ("campaign.toml", 'id = "tanque"', f"id = {json.dumps(TANK)}\nfloor_m = 49.5"),
        ("campaign.toml", 'to = "tanque"', f"to = {json.dumps(TANK)}"),
        ("campaign.toml", "[network]", f"{EVERY_FORMAT}[network]"),
        ("tramos.csv", "tanque", TANK),
        ("topografia.csv", "\n2,", "\n99,630900.00,1347100.00,43.00,PI\n2,"),
    )
    for file in ("nodos.csv", "tramos.csv", "tramos.csv"):
        edit(folder / file, "N2,", f"{NODE},")
    return folder
