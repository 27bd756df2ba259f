"""A census by person, by age band, by sector, from a form or from a map; and each remedy."""

import json
import random
import zipfile
from itertools import pairwise

import ezdxf
import numpy as np
import pytest
import shapely
import xlsxwriter
from pyogrio import raw
from pyproj import Transformer

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import InputRefused
from acueducto.demand.headcount import tally
from acueducto.ingest.census.reader import printed, read_census
from support import DATA, acueducto

UTM = "EPSG:32616"
TO_UTM = Transformer.from_crs(4326, UTM, always_xy=True).transform
SPOTS = [(-86.04, 12.18), (-86.041, 12.18), (-86.042, 12.181)]
PLACES = np.array([TO_UTM(*spot) for spot in SPOTS])


def census_at(path, **settings):
    return read_census(InputFile.at(path, **settings), UTM)


@pytest.fixture
def read(tmp_path):
    def read(content, **settings):
        (tmp_path / "c.csv").write_text(content.replace("|", "\n"), "utf-8")
        return census_at(tmp_path / "c.csv", **settings)

    return read


@pytest.fixture
def book(tmp_path):
    def book(*sheets, **settings):
        with xlsxwriter.Workbook(tmp_path / "c.xlsx", {"strings_to_numbers": True}) as workbook:
            for content in sheets:
                sheet = workbook.add_worksheet()
                for at, row in enumerate(content.split("|")):
                    sheet.write_row(at, 0, row.split(";"))
        return census_at(tmp_path / "c.xlsx", **settings)

    return book


def people(census):
    assert not [found.message("en") for found in census.findings if found.blocking]
    return census.lots["people"].fillna(-1).tolist()


def said(census):
    return [found.text.key for found in census.findings if found.status != "pass"]


def refusal(read, *content, **settings):
    try:
        findings = read(*content, **settings).findings
    except InputRefused as refused:
        findings = refused.findings
    return {found.text.key for found in findings if found.blocking}


@pytest.mark.parametrize(
    "content",
    [
        "N°;Familia;Nombre;Edad;Miembros|1;1;A;45;3|2;1;B;12;3|3;1;C;9;3|4;2;D;35;2|5;2;E;33;2",
        "Casa;Nombre;Edad;Sexo|1;A;40;Mujer|2;D;33;Mujer|1;B;3 meses;Hombre|1;C;8;Hombre|2;E;2;F",
        "N°;Vivienda;Nombre;Edad|1;V-1;Ana;40|2;;Luis;4|3;;Noé;3|4;V-2;Eva;33|5;;Ada;2",
        "Nombre;Parentesco|Ana;Jefa de hogar|Luis;Hijo|Noé;Hijo|Eva;Jefa|Ada;Hija",
        "N°;Familia;Nombre;Miembros|1;1;Ana;3|2;1;Luis;3|3;1;Eva;3|4;2;Noé;2|5;2;Ada;2",
        "N°;Nombre;Edad;Miembros|1;A;45;3|2;B;42;3|3;C;19;3|4;D;35;2|5;E;33;2",
        "Casa;Nombre|A1;Ana|A1;Luis|A1;Noé|A2;Eva|A2;Ada",
        "Casa;Nombre;Edad;H;M|1;Ana;40;;X|1;Luis;4;X;|1;Noé;8;X;|2;Eva;33;;X|2;Ada;2;;X",
        "Sector;Casa;Persona;Edad|A;1;Ana;40|A;1;Luis;4|A;1;Noé;8|B;1;Eva;33|B;1;Ada;2",
        "Hogar;N° persona;Edad|1;1;40|1;2;4|1;3;1|2;1;33|2;2;3",
        "Lote;Familia;Edad;Miembros|1;1;40;2|1;1;4;2|1;2;70;1|2;3;33;2|2;3;3;2",
        "edad;sexo;PARENT_KEY;KEY|4;f;uuid:a;1|9;m;uuid:a;2|30;f;uuid:a;3|5;f;uuid:b;4|41;f;uuid:b;5",
    ],
)
def test_a_list_of_persons_is_summed_by_household(read, content):
    assert people(read(content)) == [3, 2]


@pytest.mark.parametrize("lot", ["Lote", "N°"])
def test_the_age_of_its_head_does_not_make_a_household_a_person(read, lot):
    rows = "1;Ana;40;F;1;4|2;Luis;44;M;1;4|3;Eva;33;F;2;8"
    assert people(read(f"{lot};Jefe de familia;Edad;Sexo;Familias;Personas|{rows}")) == [4, 4, 8]


def test_two_families_of_one_size_on_a_lot_are_not_two_persons(read):
    content = "Casa;Nombre;Edad;Personas|1;Ana;40;5|1;Luis;50;5|2;Noé;30;4"
    assert refusal(read, content) == {"census.duplicate"}


def test_doubts_about_a_list_of_persons_are_told(read):
    census = read("Casa;Nombre;Edad;Miembros|1;A;40;4|1;B;1985;4|2;C;9;2|2;C;9;2")
    assert people(census) == [4, 2]
    assert said(census) == ["census.listed", "census.same_person", "census.age"]


@pytest.mark.parametrize(
    "content",
    [
        "Lote;0-5;6-14;15-64;65+|1;1;1;2;1|2;0;;2;0",
        "Lote;Menores de 5 años;De 5 a 18;Mayores de 18;Hombres;Mujeres|1;1;1;3;2;3|2;0;0;2;1;1",
        "Lote;Niños (0-12);Jóvenes (13-17);Adultos (18-59);Adultos mayores (60+)"
        "|1;1;1;2;1|2;0;0;2;0",
        "Lote;Niños;Jóvenes;Adultos;Ancianos|1;1;1;2;1|2;0;0;2;0",
        "Lote;Hombres;;;Mujeres;;|;<5;5-17;18+;<5;5-17;18+|1;1;1;1;0;1;1|2;0;0;1;0;0;1",
        "Lote;0-5;;6-17;;18 y más;|;H;M;H;M;H;M|1;1;1;1;0;1;1|2;0;0;0;0;1;1",
        "lote;h_0_17;m_0_17;h_18_mas;m_18_mas|1;2;1;1;1|2;0;0;1;1",
        "Lote;<5;5-17;18+|1;1;1;3|Total;1;1;3|2;0;0;2|Total;0;0;2",
        "Casa;Grupo de edad;Personas|1;0-17;2|1;18 y más;3|2;0-17;0|2;18 y más;2",
        "Lote;Personas (0-17);Personas (18+)|1;2;3|2;0;2",
        "Lote;Menores de 5;0 a 14;15 y más;Mujeres 15-49;De 6 a 12 que estudian"
        "|1;1;2;3;1;1|2;0;0;2;1;0",
    ],
)
def test_age_bands_are_added_so_that_everybody_counts_once(read, content):
    assert people(read(content)) == [5, 2]


def test_bands_cut_anywhere_and_in_any_order_give_the_households(read):
    chance = random.Random(3)
    for _ in range(8):
        cuts = [0, *sorted(chance.sample(range(3, 80, 3), chance.randint(1, 5))), 200]
        bands = list(pairwise(cuts))
        chance.shuffle(bands)
        homes = [chance.choices(range(90), k=chance.randint(1, 9)) for _ in range(4)]
        header = [f"{a} y más" if b == 200 else f"De {a} a {b - 1} años" for a, b in bands]
        rows = [[sum(a <= age < b for age in home) for a, b in bands] for home in homes]
        lines = [["Lote", *header], *([f"C-{n}", *row] for n, row in enumerate(rows))]
        census = read("|".join(";".join(map(str, line)) for line in lines))
        assert people(census) == list(map(len, homes))


def test_a_total_is_held_against_its_bands(read):
    census = read("Lote;0 a 17;18 y más;Total|1;2;3;5|2;0;2;3")
    assert (people(census), said(census)) == ([5, 3], ["census.total"])


@pytest.mark.parametrize(
    "content",
    [
        "Sector;Viviendas;Familias;Habitantes"
        "|El Centro;14;16;78|La Loma;9;9;47|El Plan;12;15;66|Total;35;40;191",
        "N°;Comunidad;N° de viviendas;Población"
        "|1;El Centro;14;78|2;Barrio Nuevo;9;47|3;El Plan;12;66|;;35;191",
        "Sector;Familias;Hombres;Mujeres|El Centro;14;38;40|Barrio Nuevo;9;20;27|El Plan;12;33;33",
    ],
)
def test_a_summary_by_sector_gives_its_dwellings_and_its_people(read, content):
    census = read(content)
    assert (tally(census).dwellings, tally(census).people) == (35, {"dwelling": 191})
    by_sector = census.lots.groupby("block", sort=False)["people"].agg(["size", "sum"])
    assert by_sector.to_numpy().tolist() == [[14, 78], [9, 47], [12, 66]]
    assert census.lots["lot"].is_unique
    assert "census.sectors" in said(census)


def test_people_per_dwelling_are_not_a_sectors_people(read):
    assert people(read("Sector;Viviendas;Personas por vivienda|A;2;6|B;3;5")) == [6, 6, 5, 5, 5]


def test_houses_numbered_in_their_sectors_are_no_summary(read):
    assert people(read("Sector;Vivienda;Habitantes|A;4;4|B;7;5|C;2;3")) == [4, 5, 3]
    content = "Sector;Viviendas;Habitantes|A;4;4|B;7;9"
    assert people(read(content, columns={"lot": "Viviendas"})) == [4, 9]


def test_a_word_is_an_id(read):
    census = read("Lote;Personas|C-1;4|C-2;5|HILL;40|C-3;2")
    assert people(census) == [4, 5, 40, 2]


def test_an_unlikely_mean_household_is_told(read):
    assert said(read("Lote;Personas" + "".join(f"|{n};1" for n in range(9)))) == [
        "census.occupancy"
    ]


def test_the_ticks_of_a_multiple_choice_are_not_people(read):
    who = "¿Quién acarrea el agua?"
    header = f"Código de la vivienda;¿Cuántos son en su familia?;{who};{who}/Hombres;{who}/Mujeres"
    census = read(f"{header};Uso|V1;4;Mujeres;0;1;comercio vivienda|V2;6;Hombres Mujeres;1;1;")
    assert (people(census), said(census)) == ([4, 6], [])
    assert set(census.lots["use"]) == {"dwelling"}


MEMBERS = "Edad;Sexo;_index;_parent_table_name;_parent_index" + "".join(
    f"|{30 + n};{sex};{n};Censo;{parent}"
    for n, (sex, parent) in enumerate(zip(["Hombre", "Mujer"] * 3, "111223", strict=True))
)
ANIMALS = "Especie;Edad;Cantidad;_index;_parent_table_name;_parent_index|vaca;3;9;1;Censo;1"
HOMES = "Código de la vivienda;_id;_index|V2;9001;2|V1;9000;1|V3;9002;3"


def test_a_repeat_of_members_is_held_against_the_households_and_fills_their_blanks(book):
    homes = "Casa;¿Cuántas personas viven en la casa?;_index|V1;3;1|V2;4;2|V3;;3"
    census = book(homes, MEMBERS, ANIMALS)
    assert (people(census), said(census)) == ([3, 4, 1], ["census.roster"])


@pytest.mark.parametrize(
    "sheets",
    [
        (HOMES, ANIMALS, MEMBERS),
        ("start;_id;_index|a;9001;2|b;9000;1|c;9002;3", MEMBERS),
        ("Censo|Casa;Personas|V2;2|V1;3|V3;1", "Miembros|Casa;Edad|V1;3|V1;5|V2;9|V2;30"),
        ("Casa;Sector|V2;A|V1;A|V3;A", "Casa;Edad|V1;3|V1;5|V1;40|V2;9|V2;30|V3;80"),
        (
            "Comunidad;_index|El Plan;1",
            "Casa;Personas;_index;_parent_index|V2;2;1;1|V1;3;2;1|V3;1;3;1",
        ),
    ],
)
def test_households_are_counted_from_their_repeat(book, sheets):
    assert people(book(*sheets)) == [2, 3, 1]


def test_odk_centrals_archive(tmp_path):
    with zipfile.ZipFile(tmp_path / "c.zip", "w") as archive:
        archive.writestr(
            "c-miembros.csv", "edad,PARENT_KEY,KEY\n4,u:a,1\n9,u:a,2\n30,u:c,3\n8,u:b,4"
        )
        archive.writestr("c.csv", "casa,KEY,ReviewState\nV1,u:a,\nV2,u:b,rejected\nV3,u:c,")
    assert people(census_at(tmp_path / "c.zip")) == [2, 1]
    (tmp_path / "c.zip").unlink()
    with zipfile.ZipFile(tmp_path / "c.zip", "w") as archive:
        archive.writestr("c.csv", "Código,Personas\n1,4".encode("cp1252"))
        assert archive.extract("c.csv", tmp_path)
    assert refusal(census_at, tmp_path / "c.zip") == {"census.archive"}
    assert people(census_at(tmp_path / "c.csv")) == [4]


@pytest.mark.parametrize(
    ("header", "good", "poor"),
    [
        ("gps", "12.18 -86.04 98 4", "12.19 -86.04 0 3000"),
        ("_gps_latitude;_gps_longitude;_gps_precision", "12.18;-86.04;4.5", "12.19;-86.04;3000"),
        ("g-Latitude;g-Longitude;g-Accuracy", "12.18;-86.04;0", "12.19;-86.04;51"),
        ("Lat;Lon;Precisión (m)", "12,18;-86,04;±3,5", "12,19;-86,04;1.200"),
        ("Lat;Lon;Marque el sitio", "12.18;-86.04;", "12.19;-86.04;12.19 -86.04 0 900"),
    ],
)
def test_a_poor_fix_counts_is_named_and_is_not_placed(read, header, good, poor):
    census = read(f"lote;personas;{header}|V1;5;{good}|V8;4;{poor}")
    assert people(census) == [5, 4]
    np.testing.assert_allclose(census.lots[["x", "y"]], [PLACES[0], [np.nan, np.nan]])
    assert [f.subject for f in census.findings if f.text.key == "census.poor_fix"] == ["V8"]
    assert read(f"lote;personas;{header}|V1;5;{good}|V8;4;{good}").lots["x"].count() == 2


@pytest.mark.parametrize(
    "cell",
    [
        "POINT (-86.04 12.18)",
        "SRID=4326;Point Z(-86.04 12.18 100)",
        shapely.Point(PLACES[0]).wkt,
        shapely.MultiPolygon([shapely.box(*PLACES[0] - 4, *PLACES[0] + 4)]).wkt,
        "12.1799 -86.04 0 3;12.18 -86.0401 0 3;12.1801 -86.0399 0 3;12.1799 -86.04 0 3",
    ],
)
def test_a_position_as_wkt_or_as_an_outline(read, cell):
    census = read(f'Lote,Personas,geom|1,4,"{cell}"|2,4,"{cell}"|3,2,POINT (x)')
    np.testing.assert_allclose(census.lots[["x", "y"]][:2], [PLACES[0]] * 2, atol=0.01, rtol=0)
    assert said(census) == ["census.misplaced"]


@pytest.mark.slow
def test_no_pipe_is_laid_to_a_poor_fix(tmp_path):
    folder = DATA / "census" / "gps-accuracy"
    done = acueducto("run", folder, "--out", tmp_path / "out", ACUEDUCTO_HOME=tmp_path / "home")
    summary = json.loads((tmp_path / "out" / "summary.json").read_text("utf-8"))
    assert "GPS fix of lot V8" in done.stdout + done.stderr
    assert summary["population"]["present"] == 12 * 5
    # The other houses span 385 m and the tank is 70 m from the first. V8 is 1.2 km beyond them.
    assert summary["network"]["length_m"] == pytest.approx(385 + 70, rel=0.1)


def test_positions_are_joined_over_versions_of_a_form_and_rival_ones_are_told(read):
    header, one, other = "lote;personas;casa_v1;casa_v2", "12.18 -86.04 0 4", "12.18 -86.041 0 4"
    census = read(f"{header}|1;4;{one};|2;5;;{other}")
    np.testing.assert_allclose(census.lots[["x", "y"]], PLACES[:2])
    assert said(read(f"{header}|1;4;{one};{other}")) == ["census.two_places"]


def layer(path, shapes, crs=UTM, name=None, **fields):
    values = [np.array(v, object if isinstance(v[0], str) else None) for v in fields.values()]
    kind = shapes[0].geom_type
    driver = "LIBKML" if path.suffix == ".kml" else None
    raw.write(
        path,
        shapely.to_wkb(shapes),
        values,
        list(fields),
        layer=name,
        crs=crs,
        geometry_type=kind,
        driver=driver,
    )
    return path


ROOFS = shapely.box(*(PLACES - 4).T, *(PLACES + 4).T)


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".geojson", ".kml"])
@pytest.mark.parametrize("footprints", [False, True])
def test_points_and_footprints_are_lots(tmp_path, suffix, footprints):
    shapes, crs = (ROOFS, UTM) if footprints else (shapely.points(SPOTS), "EPSG:4326")
    fields = {"Id": [0, 0, 0], "Casa": ["C1", "C2", "C3"], "N_PERSONAS": [4, 5, 6], "X": [1, 2, 3]}
    census = census_at(layer(tmp_path / f"casas{suffix}", shapes, crs, **fields))
    assert (people(census), said(census)) == ([4, 5, 6], [])
    assert census.lots[["lot", "row"]].to_numpy().tolist() == [["C1", 1], ["C2", 2], ["C3", 3]]
    np.testing.assert_allclose(census.lots[["x", "y"]], PLACES, atol=0.05, rtol=0)


def test_a_feature_is_one_household_whatever_its_shape(tmp_path):
    shapes = [
        {"type": "MultiPoint", "coordinates": SPOTS},
        None,
        {"type": "Point", "coordinates": [0, 0]},
    ]
    features = [{"geometry": shape, "properties": {"Personas": 4}} for shape in shapes]
    (tmp_path / "c.geojson").write_text(json.dumps({"type": "x", "features": features}), "utf-8")
    census = census_at(tmp_path / "c.geojson")
    assert (people(census), census.lots["x"].count()) == ([4, 4, 4], 1)


def test_placemarks_with_their_people_in_the_balloon(tmp_path):
    notes = ["5 personas", "Habitantes: 3, tel. 88123456", ""]
    path = layer(
        tmp_path / "c.kml",
        shapely.points(PLACES),
        Name=["C1", "Ana Quispe", "C3"],
        Description=notes,
    )
    census = census_at(path)
    assert people(census) == [5, 3, -1]
    assert (census.lots["lot"].tolist(), tally(census).dwellings) == (["C1", "row-2", "C3"], 3)


def test_bare_footprints_are_houses_with_nobody_counted(tmp_path):
    census = census_at(
        layer(tmp_path / "c.gpkg", ROOFS, OBJECTID=[1, 2, 3], building=["yes", "house", "school"])
    )
    assert (tally(census).dwellings, census.counted) == (2, False)
    assert said(census) == ["census.houses_only"]


def test_a_count_under_an_unknown_header_is_not_passed_over(tmp_path):
    path = layer(tmp_path / "c.gpkg", ROOFS, P07=[4, 5, 6])
    assert [f.text.key for f in printed(InputFile.at(path), UTM)[1] if f.blocking] == [
        "census.unread_count"
    ]
    assert people(census_at(path, columns={"people": "P07"})) == [4, 5, 6]


def test_among_several_layers_the_houses_must_be_named(tmp_path):
    layer(tmp_path / "c.gpkg", shapely.points(PLACES[:2]), name="topografia", Cota=[100, 101])
    layer(tmp_path / "c.gpkg", ROOFS, name="casas", Personas=[4, 5, 6])
    drawing = ezdxf.new(units=6)
    for name, roof in zip(["casas", "casas", "curvas"], ROOFS, strict=True):
        drawing.modelspace().add_lwpolyline(
            roof.exterior.coords[:4], close=True, dxfattribs={"layer": name}
        )
    drawing.saveas(tmp_path / "c.dxf")
    for name, count in (("c.gpkg", 3), ("c.dxf", 2)):
        assert refusal(census_at, tmp_path / name) == {"census.which_layer"}
        lots = census_at(tmp_path / name, sheet="casas").lots
        np.testing.assert_allclose(lots[["x", "y"]], PLACES[:count], atol=0.01, rtol=0)


# Each refusal: its file, the right total, and its remedies as new content or as `columns`.
REMEDIES = {
    "no_people": (
        "Lote;P07|1;4",
        4,
        "Lote;People|1;4",
        "Lote;Total|1;4",
        "Lote;Men;Women|1;1;3",
        {"people": "P07"},
    ),
    "ungrouped": (
        "Nombre;Edad;Miembros|A;30;2|B;4;2",
        2,
        "House;Nombre;Edad;Miembros|1;A;30;2|1;B;4;2",
    ),
    "homeless": ("Casa;Edad|1;30|1;4|1;5|1;9|;7", 5, "Casa;Edad|1;30|1;4|1;5|1;9|1;7"),
    "other_parts": (
        "Lote;0-5;15-64|1;1;2",
        3,
        "Lote;0-5;15-64;Total|1;1;2;3",
        {"children": "0-5", "adults": "15-64"},
    ),
    "per_family": (
        "Lote;Familias;Personas por familia|1;2;8",
        8,
        "Lote;Familias;Personas por familia;Total|1;2;4;8",
        {"people": "C"},
    ),
    "sector_people": (
        "Sector;Techos;Habitantes|A;5;25|B;6;31",
        56,
        "Sector;Dwellings;Habitantes|A;5;25|B;6;31",
        {"dwellings": "Techos"},
        {"lot": "Sector"},
    ),
    "sector_unsound": (
        "Sector;Viviendas;Habitantes|A;25;5|B;6;31",
        56,
        "Sector;Viviendas;Habitantes|A;5;25|B;6;31",
    ),
    "sector_total": (
        "Sector;Casas;Personas|A;2;9|B;3;9|Todos;5;18",
        18,
        "Sector;Casas;Personas|A;2;9|B;3;9|Total;5;18",
    ),
    "no_id": ("Lote;Personas|1;14|2;15|;33", 29, "Lote;Personas|1;14|2;15|Total;33"),
    "nearly_total": ("Lote;Personas|1;14|2;15|HILL;30", 59, "Lote;Personas|1;14|2;15|C-01;30"),
    "duplicate": ("Lote;Personas|1;4|1;5", 9, "Lote;Personas|1;4|2;5"),
    "impossible": ("Lote;Uso;Personas|1;;450", 450, "Lote;Uso;Personas|1;school;450"),
}


@pytest.mark.parametrize("key", REMEDIES)
def test_each_remedy_works(read, key):
    content, total, *remedies = REMEDIES[key]
    assert refusal(read, content) == {f"census.{key}"}
    for remedy in remedies:
        mended = read(remedy) if isinstance(remedy, str) else read(content, columns=remedy)
        assert sum(people(mended)) == total


@pytest.mark.parametrize("header", ["Nombre del niño;Edad del niño", "Nombre;Tipo de fuente"])
def test_a_repeat_of_something_else_is_not_the_members(book, header):
    repeat = f"{header};_index;_parent_index|a;4;1;1|b;6;2;2"
    assert refusal(book, HOMES, repeat) == {"census.no_people"}


def test_members_of_no_listed_household_are_told(book):
    census = book("Casa;_index|V1;1|V2;2", MEMBERS)
    assert (people(census), said(census)) == ([3, 2], ["census.orphans", "census.by_roster"])
    assert refusal(book, "Casa;_index|V8;8|V9;9", MEMBERS) == {"census.rosters"}


def test_the_remedies_for_two_lists_of_members(book):
    assert refusal(book, HOMES, MEMBERS, MEMBERS) == {"census.rosters"}
    assert people(book(HOMES, MEMBERS, MEMBERS, sheet="2")) == [3, 2, 1]
    assert people(book("Casa;Total;_index|V1;3;1", MEMBERS, MEMBERS)) == [3]
