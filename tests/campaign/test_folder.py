import pytest

from acueducto.campaign.folder import ALLOW_OUTSIDE, open_campaign
from acueducto.campaign.rows import with_row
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
        ("losses_percent = 20", "losses_percent = 20,5", "not valid TOML"),
        ("losses_percent = 20", "losses_percent = true", "not a number"),
        ("losses_percent = 20", "losses_percent = nan", "not a finite number"),
        ('to = "tanque"', 'to = "tanke"', "no tank is called tanke"),
        ("format = 1", "format = 2", "Upgrade acueducto"),
        ('"censo.csv"', '"../censo.csv"', "outside the campaign's folder"),
        ('"censo.csv"', "'C:\\datos\\censo.csv'", "outside the campaign's folder"),
        ('"censo.csv"', '"https://example.invalid/censo.csv"', "is an address"),
    ],
)
def test_one_fault_gives_one_message(tmp_path, old, new, said):
    [(line, message)] = faults(tmp_path, (old, new))
    assert new in line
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
