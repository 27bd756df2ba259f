"""What the tests of the survey and the terrain share."""

import threading
from contextlib import contextmanager
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pandas as pd
import pytest
import rasterio
from pyproj import Transformer
from rasterio.transform import Affine

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import InputRefused
from acueducto.ingest.dem_model import Dem
from acueducto.ingest.survey.blunders import Known
from acueducto.ingest.survey.reader import read_survey
from acueducto.terrain.surface import build_terrain
from support import GEODATA, remarks

UTM = "EPSG:32616"
VILLAGE = pd.read_csv(GEODATA / "nuevos-horizontes" / "topografia.csv", dtype={"Punto": str})
VILLAGE.columns = ["id", "x", "y", "z", "description"]


def village_in(crs):
    x, y = Transformer.from_crs(UTM, crs, always_xy=True).transform(VILLAGE["x"], VILLAGE["y"])
    return VILLAGE.assign(x=x, y=y)


def written(path, content):
    if isinstance(content, pd.DataFrame):
        content = content.to_csv(index=False)
    path.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
    return path


def survey_of(path, campaign_crs=UTM, known=None, **options):
    survey = read_survey((InputFile.at(path, **options),), campaign_crs, known or Known())
    return replace(survey, findings=tuple(remarks(survey.findings)))


def suspects(survey):
    marked = survey.points[survey.points["suspect"]]
    return dict(zip(marked["id"], marked["fault"], strict=True))


def said(result, *statuses):
    """The keys of the words of its findings; by default, of all but the passes."""
    wanted = statuses or ("unknown", "warn", "fail")
    return [found.text.key for found in result.findings if found.status in wanted]


def assert_is_village(survey, *, ids=True, within_m=0.002):
    for axis in "xyz":
        assert survey.points[axis].tolist() == pytest.approx(VILLAGE[axis].tolist(), abs=within_m)
    assert not ids or survey.points["id"].tolist() == VILLAGE["id"].tolist()
    assert suspects(survey) == {}


def refusal_of(action, *arguments, **options):
    """The key and the words of the first problem."""
    with pytest.raises(InputRefused) as refused:
        action(*arguments, **options)
    found = refused.value.findings[0]
    assert found.message("es") != found.message("en")
    return found.text.key, found.message("en")


@contextmanager
def nothing_fetched():
    """The address of a server of our own, which must get no request."""
    requests = []

    class Recorder(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    with HTTPServer(("127.0.0.1", 0), Recorder) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
    assert requests == []


def plane(x, y):
    return 100 + 0.03 * (x - 604_000) - 0.02 * (y - 1_347_000)


def write_dem(path, crs, **overview_tags):
    """The plane, over 1.8 km round the village, in cells of about 30 m."""
    cell = 1 / 3600 if crs == "EPSG:4326" else 30
    x, y = Transformer.from_crs(UTM, crs, always_xy=True).transform(603_100, 1_348_200)
    centres = (np.arange(60) + 0.5) * cell
    back = Transformer.from_crs(crs, UTM, always_xy=True)
    z = plane(*back.transform(*np.meshgrid(x + centres, y - centres)))
    corner = Affine(cell, 0, x, 0, -cell, y)
    with rasterio.open(path, "w", "GTiff", 60, 60, 1, crs, corner, "float32") as raster:
        raster.write(z, 1)
        raster.update_tags(ns="OVERVIEWS", **overview_tags)
    return path


def terrain_of(x, y, z, dem=None, crs=UTM):
    points = pd.DataFrame({"x": x, "y": y, "z": z, "suspect": False}).astype(
        dict.fromkeys("xyz", float)
    )
    return build_terrain(points, dem or Dem(), crs)
