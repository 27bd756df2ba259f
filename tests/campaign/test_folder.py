import pytest

from acueducto.campaign.folder import ALLOW_OUTSIDE, fingerprint, open_campaign
from acueducto.campaign.rows import with_row
from acueducto.campaign.settings import parse_settings
from support import GEODATA, copy_of, example

VILLAGE = "nuevos-horizontes"


def faults(tmp_path, *edits):
    folder = copy_of(VILLAGE, tmp_path, *(("campaign.toml", old, new) for old, new in edits))
    opened = open_campaign(folder)
    lines = opened.source.split("\n")
    placed = [with_row(finding, opened.source) for finding in opened.findings]
    assert all(finding.blocking for finding in placed)
    return [(lines[found.row - 1], found.message("en")) for found in placed]


def test_every_fault_is_reported_at_once_on_its_own_row(tmp_path):
    found = dict(
        faults(
            tmp_path,
            ("base_year", "base_yr"),
            ("length_m = 17.35", 'length_m = "largo"'),
            ("censo.csv", "senso.csv"),
            ('kind = "well"', 'kind = "pozo"'),
            ("pump_efficiency_percent = 70", "pump_efficiency_percent = 0.7"),
        )
    )
    assert len(found) == 5
    assert "Did you mean base_year?" in found["base_yr = 2017"]
    assert "'largo' is not a number" in found['length_m = "largo"']
    assert "Did you mean censo.csv?" in found['census = "senso.csv"']
    assert "'well'" in found['kind = "pozo"']
    assert "must be over 1" in found["pump_efficiency_percent = 0.7"]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("[economics]", "[economic]", "Did you mean economics?"),
        ("losses_percent = 20", "losses_percent = 20,5", "the number has a comma"),
        ("losses_percent = 20", "losses_percent = 20 %", "no unit or %"),
        ("losses_percent = 20", "losses_percent = [20}", "not valid TOML"),
        ("losses_percent = 20", "Las pérdidas de la red", "start it with #"),
        ("losses_percent = 20", "losses_percent = 20\nlosses_percent = 25", "already stated"),
        ("losses_percent = 20", "#[[tanks]]\nper_capita_lpd = 1", "[[tanks]], further up"),
        ("losses_percent = 20", "growth_percent = 2", "belongs under [population]"),
        ("losses_percent = 20", "fugas = 20", "here are: per_capita_lpd"),
        ('kind = "pumped"', "kind = pumped", "lacks its quotes"),
        ('kind = "pumped"', "kind = \u201cpumped\u201d", "typographic"),
        ('"censo.csv"', '"datos\\censo.csv"', "has a backslash"),
        ('"censo.csv"', '"datos\\tabla.csv"', "has a backslash"),
        ("losses_percent = 20", "losses_percent = true", "not a number"),
        ("losses_percent = 20", "losses_percent = nan", "not a finite number"),
        ('to = "tanque"', 'to = "tanke"', "no tank or box is called tanke"),
        ('kind = "pumped"', 'kind = "pumped"\nwall_mm = "x"', "Did you mean fall_m?"),
        ('id = "tanque"', "id = [1]", "not text"),
        ('"censo.csv"', f'"{"c" * 300}.csv"', "c" * 300),
        ("format = 1", "format = 2", "Upgrade acueducto"),
        ('"censo.csv"', '"../censo.csv"', "outside the campaign's folder"),
        ('"censo.csv"', "'C:\\datos\\censo.csv'", "outside the campaign's folder"),
        ('"censo.csv"', '"https://example.invalid/censo.csv"', "is an address"),
    ],
)
def test_one_fault_gives_one_message(tmp_path, old, new, said):
    [(line, message)] = faults(tmp_path, (old, new))
    assert new.split("\n")[-1] in line
    assert said in message


def test_a_file_outside_the_folder_is_read_once_allowed(tmp_path, monkeypatch):
    (tmp_path / "censo.csv").write_text("Lote\n", encoding="utf-8")
    monkeypatch.setenv(ALLOW_OUTSIDE, "1")
    assert faults(tmp_path, ('"censo.csv"', '"../censo.csv"')) == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_settings_saved_by_notepad_read_the_same(tmp_path, encoding):
    folder = copy_of("paraiso-norte", tmp_path)
    source = (GEODATA / "paraiso-norte" / "campaign.toml").read_text("utf-8")
    (folder / "campaign.toml").write_bytes(source.replace("\n", "\r\n").encode(encoding))
    assert open_campaign(folder).settings == example("paraiso-norte")


def test_a_faulty_item_does_not_renumber_those_after_it():
    source = 'format = 1\nname = "x"\n' + '[[waivers]]\ncheck = "a"\n' * 2
    _, findings, _ = parse_settings(source)
    assert [with_row(finding, source).row for finding in findings] == [3, 5]


def test_endless_brackets_are_a_fault_of_syntax(tmp_path):
    (tmp_path / "campaign.toml").write_text("name = " + "[" * 5000, encoding="utf-8")
    assert [finding.check for finding in open_campaign(tmp_path).findings] == ["campaign.syntax"]


def test_opening_a_geopackage_does_not_change_its_hash(tmp_path):
    (path := tmp_path / "calles.gpkg").write_bytes(b"streets")
    closed = fingerprint(path)
    (tmp_path / "calles.gpkg-wal").write_bytes(b"")
    assert fingerprint(path) == closed
    (tmp_path / "calles.gpkg-wal").write_bytes(b"an edit")
    assert fingerprint(path) != closed
