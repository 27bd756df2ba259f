import pytest

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.catalogs import read_catalogs


def read(tmp_path, content):
    (tmp_path / "mine.csv").write_text(content, "utf-8")
    return read_catalogs((InputFile.at(tmp_path / "mine.csv"),))


def test_a_catalogue_of_ones_own_takes_the_files_name_and_converts_its_units(tmp_path):
    catalogs = read(
        tmp_path,
        "Diámetro nominal;Material;Diámetro exterior (mm);Espesor (mm);Presión de trabajo (psi)\n"
        "63;PVC;63;3,0;150\n90;;90;4,3;150\n",
    )
    pipe = catalogs.find("mine", "90")
    assert (pipe.material, pipe.inner_mm, pipe.hazen_c) == ("pvc", pytest.approx(81.4), 150)
    assert pipe.rating_m == pytest.approx(105.46, abs=0.01)
    assert not [finding for finding in catalogs.findings if finding.blocking]


def test_a_price_list_changes_only_the_prices_of_a_shipped_catalogue(tmp_path):
    catalogs = read(tmp_path, "catalog,size,price\nPVC SDR 26,1½,53\nPVC SDR 26,2,80\n")
    pipe = catalogs.find("pvc-sdr26", "1 1/2")
    assert (pipe.price_per_m, pipe.inner_mm, pipe.rating_m) == (53, 44.55, 112.5)
    assert catalogs.find("pvc-sdr26", "3").price_per_m is None


def test_every_bad_row_is_named(tmp_path):
    catalogs = read(
        tmp_path,
        "size,material,inner_mm,rating\n2,bamboo,50,100\n3,pvc,,100\n4,pvc,100,10\n"
        "6,pvc,150,100\n6,pvc,151,100\n",
    )
    faults = {found.row: found.message("en") for found in catalogs.findings if found.blocking}
    expected = {2: "bamboo", 3: "no bore", 4: "rating_m is 10", 6: "twice"}
    assert faults.keys() == expected.keys()
    assert all(words in faults[row] for row, words in expected.items())
