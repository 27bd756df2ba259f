"""Field books are written here from known ground, by the inverse of the formulas under test."""

import math
import random

import openpyxl
import pytest

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.survey.blunders import Known
from acueducto.ingest.survey.reader import read_survey
from surveys import UTM, refusal_of, said, survey_of, written

GROUND = {
    "E-0": (603900.0, 1347400.0, 142.0),
    "E-1": (603961.3, 1347372.4, 138.6),
    "R-1": (603950.2, 1347351.9, 137.1),
    "E-2": (603999.8, 1347431.7, 141.9),
    "R-2": (604021.5, 1347440.3, 143.2),
    "E-3": (603938.1, 1347476.2, 146.4),
}
OPEN = [("E-0", "E-1"), ("E-1", "R-1"), ("E-1", "E-2"), ("E-2", "R-2"), ("E-2", "E-3")]
LOOP = [*OPEN, ("E-3", "E-0")]
ORIGIN = dict(zip(("point", *"xyz"), ("E-0", *GROUND["E-0"]), strict=True))
INSTRUMENT, PRISM = 1.45, 2.1


def dms(angle, marks="{}°{:02d}'{:02d}\""):
    seconds = round(abs(angle) * 3600)
    return "-" * (angle < 0) + marks.format(seconds // 3600, seconds // 60 % 60, seconds % 60)


def sight(station, target):
    east, north, rise = (b - a for a, b in zip(GROUND[station], GROUND[target], strict=True))
    flat, up = math.hypot(east, north), rise + PRISM - INSTRUMENT
    azimuth, slope = math.degrees(math.atan2(east, north)) % 360, math.atan2(up, flat)
    quadrant = math.degrees(math.atan2(abs(east), abs(north)))
    ns, ew, half = "NS"[north < 0], "EO"[east < 0], flat / math.cos(slope) ** 2 / 200
    figures = {"dh": flat, "di": math.hypot(flat, up), "rise": rise, "dv": up, "dx": east}
    figures |= {"dy": north, "hs": PRISM + half, "hi": PRISM - half, "ft": flat / 0.3048}
    figures |= dict(zip("xyz", GROUND[target], strict=True))
    figures |= dict(zip(("sx", "sy", "sz"), GROUND[station], strict=True))
    return {name: f"{value:.4f}" for name, value in figures.items()} | {
        "a": station,
        "b": target,
        "az": dms(azimuth),
        "az3": dms(azimuth, "{};{};{}"),
        "packed": dms(azimuth, "{}.{:02d}{:02d}"),
        "deg": f"{azimuth:.5f}",
        "gon": f"{azimuth / 0.9:.5f}",
        "bearing": f"{ns} {dms(quadrant)} {ew}",
        "bearing5": f"{ns};{dms(quadrant, '{};{};{}')};{ew}",
        "bearing4": f"{dms(quadrant, '{};{};{}')};{ns}{ew}",
        "zenith": dms(90 - math.degrees(slope)),
        "zenith3": dms(90 - math.degrees(slope), "{};{};{}"),
        "face2": dms(270 + math.degrees(slope)),
        "elevation": dms(math.degrees(slope)),
        "i": INSTRUMENT,
        "t": PRISM,
    }


def book(header, row, legs=OPEN):
    cells = row.split(";")
    rows = (";".join(str(sight(*leg).get(cell, cell)) for cell in cells) for leg in legs)
    return "\n".join([header, *rows, ""])


PLAIN = ("Est;P.O.;Azimut;Distancia;Desnivel", "a;b;az;dh;rise")


def read(tmp_path, content, crs=UTM, **options):
    return survey_of(written(tmp_path / "a.csv", content), crs, **({"origin": ORIGIN} | options))


def assert_is_ground(survey, without_level=()):
    assert sorted(survey.points["id"]) == sorted(GROUND)
    for name, (x, y, z) in GROUND.items():
        point, level = survey.point(name), None if name in without_level else z
        assert (point.x, point.y, point.z) == pytest.approx((x, y, level), abs=0.02), name


def closures(survey):
    return [(f.status, f.subject, f.value) for f in survey.findings if f.check == "survey.closure"]


LAYOUTS = [
    PLAIN,
    ("Estación;Punto observado;Rumbo;D.H.;Cota", "a;b;bearing;dh;z"),
    ("LIBRETA\nEST.;P.O.;AZIMUT;;;D.H.;COTA\n;;G;M;S;;", "a;b;az3;dh;z"),
    ("EST;PO;;AZIMUT;;DH;COTA\n;;°;';'';;", "a;b;az3;dh;z"),
    ("De;A;Azimut;;;Dist. (m);Dif. nivel", "a;b;az3;dh;rise"),
    ("Est;PO;Az grados;Az min;Az seg;Distancia;Cota", "a;b;az3;dh;z"),
    ("Est;PV;Rumbo;;;;;Distancia;Cota\n;;N/S;Grad;Min;Seg;E/W;;", "a;b;bearing5;dh;z"),
    ("Est;PV;Rumbo;Min;Seg;Cuadrante;Distancia;Cota", "a;b;bearing4;dh;z"),
    ("Station;Target;Azimuth;Slope distance;Zenith;HI;HT", "a;b;deg;di;zenith;i;t"),
    ("Est;PO;Azimut (gon);Dist. inclinada;Ángulo vertical;AI;HP", "a;b;gon;di;face2;i;t"),
    ("Est;PO;Azimut (GG.MMSS);DH;Áng. vertical;Alt. inst.;Prisma", "a;b;packed;dh;elevation;i;t"),
    ("Est;PO;Azimut;Distancia (pies);DV;HI;HR", "a;b;az;ft;dv;i;t"),
    ("Est;PO;AI;Azimut;Ángulo cenital;HS;HM;HI", "a;b;i;az;zenith;hs;t;hi"),
    (
        "Est;PO;HI;Azimut;;;Ángulo vertical;;;Hilos;;\n;;;G;M;S;G;M;S;Superior;Medio;Inferior",
        "a;b;i;az3;zenith3;hs;t;hi",
    ),
    ("Est;PO;Azimut;DI;Desnivel;DV", "a;b;az;di;rise;dv"),
    ("Est;PO;Azimut;Dist;X;Y;Cota", "a;b;az;dh;dx;dy;z"),
    ("Est;PO;Azimut;Dist;Latitud;Longitud;Cota", "a;b;az;dh;dy;dx;z"),
]


@pytest.mark.parametrize(("header", "row"), LAYOUTS)
def test_every_layout_gives_the_ground(tmp_path, header, row):
    survey = read(tmp_path, book(header, row, LOOP))
    assert_is_ground(survey)
    assert said(survey) == []
    assert closures(survey)[0] == ("pass", "E-0", pytest.approx(0, abs=0.02))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Est;PO;Azimut;Dist;X;Y;Cota", "a;b;az;dh;x;y;z"),
        ("Est;PO;Azimut;Dist;X;Y;X total;Y total;Cota", "a;b;az;dh;dx;dy;x;y;z"),
        ("Est;PO;Azimut;Dist;Parciales;;Totales;;Cota\n;;;;X;Y;X;Y;", "a;b;az;dh;dx;dy;x;y;z"),
    ],
)
def test_a_book_with_coordinates_needs_no_origin(tmp_path, header, row):
    assert_is_ground(read(tmp_path, book(header, row), origin=()), without_level=["E-0"])


def test_coordinates_that_are_the_stations(tmp_path):
    content = book("Est;PO;Azimut;Dist;Este;Norte;Cota", "a;b;az;dh;sx;sy;sz", LOOP)
    survey = read(tmp_path, content, origin=())
    assert_is_ground(survey, without_level=["R-1", "R-2"])
    assert said(survey) == ["book.of_stations", "survey.no_heights"]


def test_a_guatemalan_book_with_its_projections(tmp_path):
    content = (
        "EST.;P.O.;AZIMUT;DISTANCIA;X;Y;X TOTAL;Y TOTAL;COTA\n"
        "0;1;125°30'15\";45,20;36,80;-26,25;36,80;-26,25;1000,00\n"
        "1;2;130°12'40\";62,35;47,61;-40,25;84,41;-66,50;996,42\n"
        "2;3;98°05'10\";38,90;38,51;-5,47;122,92;-71,97;991,15\n"
    )
    last = read(tmp_path, content, "local", origin=()).points.iloc[-1]
    assert last[["id", *"xyz"]].tolist() == ["3", 122.92, -71.97, 991.15]
    bare = "\n".join(";".join(line.split(";")[:4]) for line in content.splitlines())
    last = read(tmp_path, bare, "local", origin=()).point("3")
    assert (last.x, last.y) == pytest.approx((122.92, -71.97), abs=0.01)
    moved = read(tmp_path, content, origin={"point": "1", "x": 6e5, "y": 1.4e6, "z": 50}).point("3")
    assert (moved.x, moved.y, moved.z) == pytest.approx((600_086.12, 1_399_954.28, 41.15))


def test_a_workbook_with_merged_headers_and_stations_written_once(tmp_path):
    sheet = (workbook := openpyxl.Workbook()).active
    sheet.append(["Coordenadas de E-0: X = 603900.0, Y = 1347400.0, Cota = 142.0"])
    sheet.append(["EST", "P.O.", "AZIMUT", None, None, "DIST", "DESNIVEL", "OBS"])
    sheet.append([None, None, "G", "M", "S"])
    for cells in ("A2:A3", "B2:B3", "C2:E2", "F2:F3"):
        sheet.merge_cells(cells)
    for (before, _), leg in zip([("", ""), *OPEN], OPEN, strict=False):
        seen = sight(*leg)
        figures = map(float, [*seen["az3"].split(";"), seen["dh"], seen["rise"]])
        sheet.append([None if before == leg[0] else leg[0], leg[1], *figures, f"en {leg[1]}"])
    workbook.save(tmp_path / "a.xlsx")
    survey = survey_of(tmp_path / "a.xlsx")
    assert_is_ground(survey)
    assert survey.point("R-2").description == "en R-2"
    assert said(survey) == ["book.open"]


def test_rows_in_any_order_and_tied_at_any_point(tmp_path):
    chance = random.Random(14)
    for name, place in GROUND.items():
        legs = [leg[:: chance.choice((1, -1))] for leg in chance.sample(LOOP, len(LOOP))]
        origin = dict(zip(("point", *"xyz"), (name, *place), strict=True))
        assert_is_ground(read(tmp_path, book(*PLAIN, legs), origin=origin))


@pytest.mark.parametrize(
    "rows", ["A;;;9\nB;90;30;8\nC;0;40;7", "A;90;30;9\nB;0;40;8\nC;;;7"], ids=["to", "from"]
)
def test_one_name_a_row(tmp_path, rows):
    header = "Estación;Azimut;Distancia;Cota\n"
    points = read(tmp_path, header + rows, "local", origin=()).points.round(6)
    expected = [["A", 0, 0, 9], ["B", 30, 0, 8], ["C", 30, 40, 7]]
    assert points[["id", *"xyz"]].to_numpy().tolist() == expected
    assert refusal_of(read, tmp_path, header + "B;90;30;8\nC;0;40;7")[0] == "book.one_name"


def test_pages_that_repeat_a_split_header(tmp_path):
    layout = LAYOUTS[2]
    assert_is_ground(read(tmp_path, book(*layout, LOOP[:2]) + book(*layout, LOOP[2:])))


def test_a_clinometers_grade_and_a_levels_line_of_sight(tmp_path):
    graded = read(tmp_path, "Est;PO;Azimut;DH;Pendiente (%)\nE-0;B;90;50;-10\n")
    levelled = read(tmp_path, "Est;PO;Azimut;DH;VA;HI;VF;Cota\nE-0;B;90;50;1;143;6;137\n")
    assert (graded.point("B").z, levelled.point("B").z) == pytest.approx((137, 137))


def test_legs_named_in_one_cell(tmp_path):
    content = book("Lado;Azimut;Distancia;Desnivel", PLAIN[1]).replace(";E-", " - E-")
    assert_is_ground(read(tmp_path, content.replace(";R-", " a R-")))


@pytest.mark.parametrize(("slip", "status"), [(0.2, "pass"), (1.0, "warn"), (10.0, "fail")])
def test_a_slip_in_one_distance_is_the_misclosure(tmp_path, slip, status):
    true = sight("E-1", "E-2")["dh"]
    survey = read(tmp_path, book(*PLAIN, LOOP).replace(true, f"{float(true) + slip:.4f}"))
    assert closures(survey)[0] == (status, "E-0", pytest.approx(slip, abs=0.002))
    sides = [leg for leg in LOOP if leg[1][0] == "E"]
    perimeter = sum(math.dist(GROUND[a][:2], GROUND[b][:2]) for a, b in sides) + slip
    plan = next(found for found in survey.findings if found.check == "survey.closure")
    assert f"{perimeter:.1f} m" in plan.message("en")


def test_closure_in_level_and_on_a_second_known_point(tmp_path):
    content = book("Est;PO;Azimut;Dist;Cota", "a;b;az;dh;z", LOOP).replace("142.0000", "142.5")
    survey = read(tmp_path, content.replace("Cota\n", "Cota\nE-0;;;;142\n"))
    assert closures(survey)[1] == ("warn", "E-0", 0.5)
    x, y, z = GROUND["E-3"]
    far = {"point": "E-3", "x": x + 0.06, "y": y + 0.08, "z": z + 0.3}
    found = closures(read(tmp_path, book(*PLAIN), origin=[ORIGIN, far]))
    near = pytest.approx
    assert found == [("pass", "E-3", near(0.1, abs=0.002)), ("warn", "E-3", near(0.3))]


def test_a_backsight_closes_nothing_and_side_shots_may_share_a_name(tmp_path):
    survey = read(tmp_path, book(*PLAIN, [*OPEN, ("E-3", "E-2")]).replace("R-2", "R-1"))
    assert closures(survey) == [("unknown", "", None)]
    shots = survey.points[survey.points["id"] == "R-1"]
    assert shots["x"].tolist() == pytest.approx([603950.2, 604021.5], abs=0.01)


def test_a_miscopied_coordinate_is_reported(tmp_path):
    content = book("Est;PO;Azimut;Dist;X;Y;Cota", "a;b;az;dh;x;y;z").replace("604021.5", "604012.5")
    found = [f for f in read(tmp_path, content, origin=()).findings if f.text.key == "book.at_odds"]
    assert "rows 5" in found[0].message("en")


def test_a_second_book_hangs_from_the_first(tmp_path):
    first = InputFile.at(written(tmp_path / "a.csv", book(*PLAIN, OPEN[:3])), origin=ORIGIN)
    second = InputFile.at(written(tmp_path / "b.csv", book(*PLAIN, OPEN[3:])), origin="E-2")
    last = read_survey((first, second), UTM, Known()).point("E-3")
    assert (last.x, last.y, last.z) == pytest.approx(GROUND["E-3"], abs=0.01)
    assert refusal_of(read_survey, (second, first), UTM, Known())[0] == "book.origin_unknown"


def test_declination_turns_the_book(tmp_path):
    content = "Est;PO;Azimut magnético;Distancia;Desnivel\nE-0;E-1;60;100;1\n"
    assert "book.magnetic" in said(read(tmp_path, content))
    survey = read(tmp_path, content, declination_deg=30)
    assert (survey.point("E-1").x, survey.point("E-1").y) == pytest.approx((604_000, 1_347_400))
    assert said(survey) == ["book.open"]


@pytest.mark.parametrize("column", ["horizontal_distance", "slope_distance"])
def test_a_plain_distance_beside_a_vertical_angle_is_doubted(tmp_path, column):
    row = f"a;b;az;{'di' if column == 'slope_distance' else 'dh'};zenith;i;t"
    content = book("Est;PO;Azimut;Distancia;Cenital;AI;AP", row)
    assert "book.taken_as_slope" in said(read(tmp_path, content))
    survey = read(tmp_path, content, columns={column: "Distancia"})
    assert_is_ground(survey)
    assert said(survey) == ["book.open"]


def test_what_is_assumed_is_said(tmp_path):
    content = "Est;PO;Azimut;DH;Vertical\nA;B;90;100;+5°42'38\"\n"  # tan = 0.1
    survey = read(tmp_path, content, "local", origin=())
    assert (survey.point("B").x, survey.point("B").z) == pytest.approx((100, 110), abs=0.001)
    assert said(survey) == [
        "book.same_heights",
        "book.from_zero",
        "book.level_assumed",
        "book.open",
    ]


IN_MM = book("Est;PO;Azimut;DI;Cenital;AI;AP", "a;b;az;di;zenith;i;2100")
IN_GONS = book(PLAIN[0], "a;b;gon;dh;rise", [*OPEN[:-1], ("R-1", "E-3")])
E2 = dict(zip(("point", *"xyz"), ("E-2", *GROUND["E-2"]), strict=True))
REMEDIES = {
    "no_origin": (book(*PLAIN), {"origin": ()}, {}),
    "no_such_origin": (book(*PLAIN), {"origin": ORIGIN | {"point": "BM"}}, {}),
    "packed": (book(PLAIN[0], "a;b;packed;dh;rise"), {}, {"units": {"azimuth": "dms"}}),
    "angle_unit": (book(*PLAIN), {"units": {"azimuth": "m"}}, {"units": {"azimuth": "deg"}}),
    "bad_angle": (IN_GONS, {}, {"units": {"azimuth": "gon"}}),
    "turned": (book("Est;PO;Hz;Dist;Desnivel", PLAIN[1]), {}, {"columns": {"azimuth": "Hz"}}),
    "rod": (IN_MM, {}, {"units": {"target_height": "mm"}}),
    "negative": (book("Est;PO;Azimut;Dist;dH", PLAIN[1]), {}, {"columns": {"rise": "dH"}}),
    "adrift": (book(*PLAIN, OPEN[:2] + OPEN[3:]), {}, {"origin": [ORIGIN, E2]}),
}  # fmt: skip


@pytest.mark.parametrize("key", REMEDIES)
def test_each_remedy_works(tmp_path, key):
    content, before, after = REMEDIES[key]
    assert refusal_of(read, tmp_path, content, **before)[0] == f"book.{key}"
    assert_is_ground(read(tmp_path, content, **after))


@pytest.mark.parametrize(
    ("header", "faulty", "mended", "key"),
    [
        ("Est;PO;Azimut;DH", "E-0;A;90;50\n;B;;100", 'E-0;A;90;50\n;B;"""";100', "no_direction"),
        ("Est;PO;Azimut;DH", ";B;90;100", "E-0;B;90;100", "no_start"),
        ("Est;PO;Azimut;DH", "E-0;B;89°75';100", "E-0;B;90°00'00\";100", "bad_angle"),
        ("Est;PO;Rumbo;DH", "E-0;B;90;100", "E-0;B;N 90° E;100", "no_quadrant"),
        ("Est;PO;Azimut;DI;Cenital", "E-0;B;90;100;", "E-0;B;90;100;90", "no_slope"),
        ("Est;PO;Azimut;DI;Cenital", "E-0;B;90;100;0", "E-0;B;90;100;90", "steep"),
        ("Lado;Azimut;DH", "B;90;100", "E-0 - B;90;100", "side"),
    ],
)  # fmt: skip
def test_a_bad_row_stops_the_book_until_it_is_mended(tmp_path, header, faulty, mended, key):
    found, words = refusal_of(read, tmp_path, f"{header}\n{faulty}\n")
    assert (found, words[:10]) == (f"book.{key}", "a.csv, row")
    assert read(tmp_path, f"{header}\n{mended}\n").point("B").x == pytest.approx(604_000)
