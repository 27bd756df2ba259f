import numpy as np
import pandas as pd
import pytest

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.survey import reader
from acueducto.ingest.survey.blunders import Known
from acueducto.ingest.survey.model import check_point
from support import DATA, GEODATA, example, remarks
from surveys import UTM, VILLAGE, refusal_of, survey_of, suspects, village_in, written


def changed(frame=VILLAGE, at=15, **values):
    frame = frame.copy()
    for name, value in values.items():
        frame.loc[at, name] = value
    return frame


def with_point(name, x, y, z, description=""):
    added = pd.DataFrame([(name, x, y, z, description)], columns=VILLAGE.columns)
    return pd.concat([VILLAGE, added], ignore_index=True)


def two_files(folder, first, second):
    paths = [written(folder / "a.csv", first), written(folder / "b.csv", second)]
    return reader.read_survey(tuple(map(InputFile.at, paths)), UTM, Known())


@pytest.mark.parametrize("crs", [UTM, None])
def test_the_four_blunders_of_the_field_file(crs):
    survey = survey_of(DATA / "field-files" / "topografia-con-errores.csv", crs)
    assert sorted((found.row, found.subject, found.check) for found in survey.findings) == [
        (10, "9", "survey.swapped_axes"),
        (17, "16", "survey.spike"),
        (20, "19", "survey.far_outlier"),
        (32, "12", "survey.duplicate_id"),
    ]
    places = {found.subject: (found.x, found.y) for found in survey.findings}
    assert places["9"] == (603899.0835, 1347414.1932)  # where it belongs
    assert places["19"] == (603944.1033, 1374503.5623)
    assert {check_point(survey, name).key for name in places} == {"survey.point_suspect"}
    assert check_point(survey, "30") is None


@pytest.mark.parametrize("name", ["nuevos-horizontes", "unipampa"])
def test_published_surveys_are_clean(name):
    assert survey_of(GEODATA / name / "topografia.csv", example(name).crs).findings == ()


NEXT_ZONE = village_in("EPSG:32617").loc[15]
DEGREES = village_in("EPSG:4326")


@pytest.mark.parametrize(
    ("frame", "fault"),
    [
        (changed(x=NEXT_ZONE["x"], y=NEXT_ZONE["y"]), "wrong_zone"),
        (changed(y=VILLAGE["y"][15] + 1e7), "wrong_hemisphere"),
        (changed(DEGREES, x=-DEGREES["x"][15]), "wrong_hemisphere"),
        (changed(DEGREES, y=-DEGREES["y"][15]), "wrong_hemisphere"),
        (changed(DEGREES, x=DEGREES["y"][15], y=DEGREES["x"][15]), "swapped_axes"),
        (changed(x=VILLAGE["x"][15] + 3000), "far_outlier"),
        (changed(x=0, y=0), "far_outlier"),
        (changed(z=4.2), "spike"),
        (changed(z=54), "spike"),
        (changed(z=0), "spike"),
        (changed(z=-9999), "spike"),
    ],
)
def test_one_blunder_gives_one_finding(tmp_path, frame, fault):
    survey = survey_of(written(tmp_path / "a.csv", frame))
    assert suspects(survey) == {"16": fault}
    assert [(found.check, found.row) for found in survey.findings] == [(f"survey.{fault}", 17)]


@pytest.mark.parametrize("at", range(30))
def test_a_slipped_decimal_mark_is_found_at_any_point(tmp_path, at):
    frame = changed(at=at, z=VILLAGE["z"][at] * 10)
    assert suspects(survey_of(written(tmp_path / "a.csv", frame))) == {str(at + 1): "spike"}


def test_spikes_side_by_side_do_not_hide_each_other(tmp_path):
    frame = changed(changed(changed(z=420), at=16, z=4300), at=10, z=4.4)
    assert set(suspects(survey_of(written(tmp_path / "a.csv", frame)))) == {"11", "16", "17"}


@pytest.mark.parametrize("seed", range(5))
def test_steep_and_terraced_ground_has_no_spikes(tmp_path, seed):
    random = np.random.default_rng(seed)
    x, y = random.uniform(0, 600, (2, 800))
    z = 2000 + 0.7 * x + 25 * np.sin(y / 60) + 6 * (x > 300) + random.normal(0, 0.3, x.size)
    frame = pd.DataFrame({"x": x, "y": y, "z": z}).round(2)
    assert suspects(survey_of(written(tmp_path / "a.csv", frame), "local")) == {}


def test_a_hilltop_tank_and_a_distant_well_are_not_suspect(tmp_path):
    hill = written(tmp_path / "a.csv", with_point("T", 604_300, 1_347_350, 85))
    assert survey_of(hill).findings == ()
    well = written(tmp_path / "b.csv", with_point("W", 609_000, 1_347_350, -50))
    survey = survey_of(well, known=Known(sites=("W",)))
    assert (suspects(survey), [found.subject for found in survey.findings]) == ({}, ["W"])


def test_a_waiver_clears_the_suspicion_and_keeps_the_finding(tmp_path):
    path = written(tmp_path / "a.csv", with_point("S", 620_000, 1_347_350, 300, "manantial"))
    assert suspects(survey_of(path)) == {"S": "far_outlier"}
    survey = survey_of(path, known=Known(waived=(("survey.far_outlier", "S"),)))
    assert (suspects(survey), len(survey.findings)) == ({}, 1)


def test_coincident_points(tmp_path):
    x, y, z = VILLAGE.loc[15, [*"xyz"]]
    assert survey_of(written(tmp_path / "a.csv", with_point("B", x, y, z + 0.02))).findings == ()
    survey = survey_of(written(tmp_path / "a.csv", with_point("B", x + 0.004, y, z + 1.5)))
    assert suspects(survey) == {"16": "coincident", "B": "coincident"}
    assert [found.value for found in survey.findings] == [1.5]


def test_a_mark_observed_twice_is_sound(tmp_path):
    x, y, z = VILLAGE.loc[15, [*"xyz"]]
    survey = survey_of(written(tmp_path / "a.csv", with_point("16", x + 0.003, y, z)))
    assert [found.check for found in survey.findings] == ["survey.duplicate_id"]
    assert check_point(survey, "16") is None


def test_codes_in_place_of_ids_keep_the_ground(tmp_path):
    survey = survey_of(written(tmp_path / "a.csv", VILLAGE.assign(id="TN")))
    assert (suspects(survey), len(survey.findings)) == ({}, 1)
    assert check_point(survey, "TN").key == "survey.point_ambiguous"


def test_files_that_each_count_from_one(tmp_path):
    survey = two_files(tmp_path, VILLAGE[:15], VILLAGE[15:].assign(id=range(1, 16)))
    assert (suspects(survey), len(remarks(survey.findings))) == ({}, 1)
    assert check_point(survey, "3").key == "survey.point_ambiguous"


def test_a_file_on_another_benchmark(tmp_path):
    later = VILLAGE[:8].assign(id=list("abcdefgh"), x=VILLAGE["x"] + 5, z=VILLAGE["z"] + 57)
    survey = two_files(tmp_path, VILLAGE, later)
    assert suspects(survey) == dict.fromkeys("abcdefgh", "height_datum")
    assert [found.value for found in remarks(survey.findings)] == [57]


def test_the_limit_on_points_covers_all_files(tmp_path, monkeypatch):
    monkeypatch.setattr(reader, "MAX_ROWS", 50)
    assert refusal_of(two_files, tmp_path, VILLAGE, VILLAGE)[0] == "survey.too_many"


def test_a_summit_near_the_end_of_a_traverse_is_no_spike(tmp_path):
    levels = [
        911.26,
        921.59,
        924.02,
        918.78,
        911.24,
        900.57,
        889.25,
        877.82,
        867.28,
        857.38,
        847.72,
    ]
    line = pd.DataFrame({"id": [f"E{at}" for at in range(11)], "z": levels})
    line = line.assign(x=742_480 + 27.17 * line.index, y=4_050_000 - 12.74 * line.index)
    assert suspects(survey_of(written(tmp_path / "a.csv", line))) == {}
    line.loc[0, "z"] = 811.26
    assert suspects(survey_of(written(tmp_path / "a.csv", line))) == {"E0": "spike"}
