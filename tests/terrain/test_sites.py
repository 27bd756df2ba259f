import shutil

import pytest

from acueducto.core.findings import InputRefused
from support import DATA, run_stages
from surveys import plane, write_dem, written


def run(folder, tank, top='crs = "EPSG:32616"', files='survey = "a.csv"'):
    shutil.copy(DATA / "field-files" / "topografia-con-errores.csv", folder / "a.csv")
    settings = f'format = 1\nname = "A"\n{top}\n[files]\n{files}\n[[tanks]]\nid = "t"\n{tank}\n'
    written(folder / "campaign.toml", settings)
    return run_stages(folder, "site_checks", "sites")["sites"]


@pytest.mark.parametrize(
    ("tank", "level", "origin", "checks"),
    [
        ("point = 29", 44.4, "point", []),
        ("point = 29\nelevation_m = 44.5", 44.5, "stated", []),
        ("point = 29\nelevation_m = 54", 54, "stated", ["terrain.site_level"]),
        ("x = 603982.09905\ny = 1347353.4587", 44.275, "terrain", []),
        ("x = 603983.5893\ny = 1348000", 39, "outside", ["terrain.outside"]),
        ("", None, None, []),
    ],
)
def test_where_a_level_comes_from(tmp_path, tank, level, origin, checks):
    sites = run(tmp_path, tank)
    site = sites.by_id["t"]
    assert (site.elevation_m, site.level_from) == (pytest.approx(level, abs=1e-3), origin)
    assert [found.check for found in sites.findings] == checks


def test_a_site_on_a_dem(tmp_path):
    write_dem(tmp_path / "a.tif", "EPSG:4326")
    sites = run(tmp_path, "x = 604100\ny = 1347500", files='dem = "a.tif"')
    assert sites.by_id["t"].elevation_m == pytest.approx(plane(604_100, 1_347_500), abs=0.01)


@pytest.mark.parametrize(
    ("tank", "top", "words"),
    [
        ("point = 16", "", "tanks.t.point: the design depends on point 16"),
        ("point = 99", "", "no point 99"),
        ("x = 604000", "", "x and y go together"),
        ("point = 29\nx = 604000\ny = 1347000", "", "from point 29"),
        ("x = 1347353\ny = 603985", 'crs = "EPSG:32616"', "outside WGS 84 / UTM zone 16N"),
        ("", 'crs = "EPSG:4326"', "row 3: crs: WGS 84 is not a projection in metres"),
        ("", 'crs = "EPSG:32616"\nlocation = "14, -87"', "km from the survey"),
        ("", 'location = "Managua"', "not a latitude and a longitude"),
    ],
)
def test_what_stops_the_run(tmp_path, tank, top, words):
    with pytest.raises(InputRefused, match=words):
        run(tmp_path, tank, top)
