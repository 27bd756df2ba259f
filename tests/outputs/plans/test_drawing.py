import json
import math
import re

import ezdxf
import geopandas as gpd
import numpy as np
import pytest
import shapely
from ezdxf.tools.text_size import mtext_size
from shapely import affinity

from acueducto.outputs.plans.plan import plan_paper
from acueducto.outputs.plans.sheet import A1, field_of
from maps import NODE, TANK, TITLE, mapped, troubled
from support import EXAMPLES, copy_of, example


def on(doc, kind, layer):
    return [e for e in doc.modelspace().query(kind) if e.dxf.layer.startswith(layer)]


def texts(doc, layer=""):
    return [text.plain_text(fast=False) for text in on(doc, "MTEXT", layer)]


def footprint(text):
    """As a real font sets it, which the writer only estimates."""
    size, place = mtext_size(text), text.dxf.attachment_point - 1
    left, top = -size.total_width * (place % 3) / 2, size.total_height * (place // 3) / 2
    box = shapely.box(left, top - size.total_height, left + size.total_width, top)
    return affinity.translate(
        affinity.rotate(box, text.dxf.rotation, (0, 0)), *text.dxf.insert.vec2
    )


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_is_audited_clean_and_no_text_covers_another(delivered, name):
    doc = ezdxf.readfile(delivered(name) / "plans.dxf")
    audit = doc.audit()
    assert audit.errors + audit.fixes == []
    plants = json.loads((delivered(name) / "summary.json").read_text("utf-8")).get("plants", ())
    assert len(doc.layouts) == 2 + len(example(name).mains) + len(plants)
    assert {entity.dxf.layer for entity in doc.modelspace()} <= {x.dxf.name for x in doc.layers} - {
        "0"
    }
    written = list(doc.modelspace().query("MTEXT"))
    boxes = [footprint(text) for text in written]
    pairs = shapely.STRtree(boxes).query(boxes, "intersects").T
    assert [(written[a].text, written[b].text) for a, b in pairs if a < b] == []


def test_pipes_and_contours_lie_at_their_true_coordinates_and_all_are_named(delivered):
    out = delivered("nuevos-horizontes-streets")
    doc, package = ezdxf.readfile(out / "plans.dxf"), out / "design.gpkg"
    assert doc.units == ezdxf.units.M
    drawn = [shapely.LineString(p.get_points("xy")) for p in on(doc, "LWPOLYLINE", "RED-TUBERIA-")]
    pipes, nodes = (gpd.read_file(package, layer=name) for name in ("pipes", "nodes"))
    assert all(shapely.equals_exact(pipe, drawn, 1e-5).any() for pipe in pipes.geometry)
    assert {words.split()[0] for words in texts(doc, "RED-TUBERIA-TEXTO")} == set(pipes["id"])
    named = {
        words.split("\n")[0] for layer in ("RED-NODOS", "OBRAS") for words in texts(doc, layer)
    }
    assert named == {*nodes["id"], "pozo", "planta-pozo (propuesto)"}
    assert any("adsorción de arsénico: 2 de" in " ".join(words.split()) for words in texts(doc))
    levels = {line.dxf.elevation for line in on(doc, "LWPOLYLINE", "TOPO-CURVAS")} - {0}
    assert levels == set(gpd.read_file(package, layer="contours")["elevation_m"])


def test_arrows_point_the_way_the_water_runs(delivered):
    out = delivered("nuevos-horizontes")
    arrows = on(ezdxf.readfile(out / "plans.dxf"), "INSERT", "RED-FLUJO")
    pipes = gpd.read_file(out / "design.gpkg", layer="pipes").query("length_m > 200")
    assert set(np.sign(pipes["flow_lps"])) == {-1, 1}
    for line, flow_lps in zip(pipes.geometry, pipes["flow_lps"], strict=True):
        (arrow,) = (a for a in arrows if line.centroid.distance(shapely.Point(a.dxf.insert)) < 1)
        east, north = np.subtract(line.coords[-1], line.coords[0]) * flow_lps
        assert arrow.dxf.rotation == pytest.approx(
            math.degrees(math.atan2(north, east)) % 360, abs=0.01
        )


def test_a_profile_measures_true_at_its_stated_scales(delivered):
    out = delivered("gravity-village")
    doc = ezdxf.readfile(out / "plans.dxf")
    (scales,) = (words for words in texts(doc) if words.startswith("Escalas"))
    horizontal, vertical = (int(part.split(",")[0]) for part in scales.split("1:")[1:])
    ground = np.array(on(doc, "LWPOLYLINE", "PERFIL-TERRENO")[0].get_points("xy"))
    grade = np.array(on(doc, "LWPOLYLINE", "PERFIL-PIEZOMETRICA")[0].get_points("xy"))
    main = json.loads((out / "summary.json").read_text("utf-8"))["mains"]["conduccion"]
    run_m, drawn_fall = ground[-1] - ground[0]
    assert run_m == pytest.approx(main["length_m"], abs=0.01)
    # Survey points E1 and E20 stand at 1180 and 1045 m.
    assert drawn_fall * vertical / horizontal == pytest.approx(1045 - 1180, abs=0.01)
    assert (grade[:, 1] >= ground[:, 1] - 1e-5).all()
    fittings = gpd.read_file(out / "design.gpkg", layer="fittings").query("on_id == 'conduccion'")
    assert len(texts(doc, "PERFIL-ACCESORIOS")) == len(fittings)
    assert any("Caja rompepresión" in words for words in texts(doc, "PERFIL-ACCESORIOS"))
    (window,) = doc.layouts.get("Perfil 1").viewports()[1:]
    assert 1000 * window.dxf.view_height / window.dxf.height == pytest.approx(horizontal)


def test_what_does_not_work_and_what_is_schematic_say_so(delivered):
    doc = ezdxf.readfile(delivered("vistas-de-la-comunidad") / "plans.dxf")
    warnings = " ".join(texts(doc, "HOJA-AVISO")).replace("\n", " ")
    assert (
        len(re.findall(r"NO FUNCIONA[^.]*línea ariete", warnings)) == 3
    )  # the plan and both profiles
    assert "esquemáticas" in warnings
    assert "Sin escala" in texts(doc)
    assert on(doc, "LWPOLYLINE", "CONDUCCION-NO-FUNCIONA")


def test_a_network_under_suction_is_not_offered_for_building(tmp_path):
    low = ("campaign.toml", 'id = "tanque"', 'id = "tanque"\nfloor_m = 44.4')
    doc = ezdxf.readfile(mapped(copy_of("nuevos-horizontes", tmp_path, low), "plans") / "plans.dxf")
    assert "NO FUNCIONA así como está (la red)" in " ".join(
        " ".join(texts(doc, "HOJA-AVISO")).split()
    )


def test_users_text_is_literal_and_a_blunder_does_not_stretch_the_plan(tmp_path):
    doc = ezdxf.readfile(mapped(troubled(tmp_path), "plans") / "plans.dxf")
    assert not doc.audit().has_errors
    squeezed = ["".join(words.split()) for words in texts(doc)]
    assert any(words.startswith("".join(TITLE.split())) for words in squeezed)
    assert any(words.startswith(f"{NODE}\n") for words in texts(doc, "RED-NODOS"))
    assert any(words.startswith(f"{TANK}\n") for words in texts(doc, "OBRAS"))
    assert any("sintéticos" in words for words in texts(doc, "HOJA-AVISO"))
    assert on(doc, "INSERT", "RED-NODOS-FUERA-DE-LIMITES")
    assert max(sign.dxf.insert.x for sign in on(doc, "INSERT", "")) < 610_000


def test_a_town_is_cut_into_whole_a1_sheets_at_a_scale_that_its_labels_fit():
    paper, scale = plan_paper((0, 0, 5000, 3000), pipe_m=90)
    assert 90_000 / scale >= 40
    for side, sheet, extent_m in zip(field_of(paper), field_of(A1), (5000, 3000), strict=True):
        assert side % sheet == 0
        assert side - sheet < 1000 * extent_m / scale + 40 <= side
