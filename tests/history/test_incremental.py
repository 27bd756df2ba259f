import random
import shutil

import pyogrio
import pytest

from acueducto import run_campaign
from acueducto.history.home import Home
from acueducto.history.runs import runs_of
from acueducto.stages.graph import all_stages
from support import contents, copy_of, edit, lab_campaign

ARSENIC = ("laboratorio.csv", "0.011", "0.004")
EDITS = [
    ARSENIC,
    ("campaign.toml", "growth_percent = 3.28", "growth_percent = 3.9"),
    ("campaign.toml", "hours_per_day = 16", "hours_per_day = 12"),
    ("campaign.toml", 'language = "es"', 'language = "en"'),
    ("campaign.toml", 'water = "nton-09001-99"', 'water = "who"'),
    ("campaign.toml", 'design = "nton-09001-99"', 'design = "nton-09003-99"'),
    ("campaign.toml", "energy_per_kwh = 5.5713", "energy_per_kwh = 0.01"),
    ("campaign.toml", "freeboard_m = 0.20", "freeboard_m = 0.45"),
    ("campaign.toml", 'name = "Nuevos Horizontes"', '# moved down\nname = "Otros Horizontes"'),
    ("censo.csv", "C-03,1,vivienda,habitada,2,3,5", "C-03,1,vivienda,habitada,5,4,9"),
    ("nodos.csv", "N3,1,0.687", "N3,1,1.5"),
    ("prueba_bombeo.csv", "60,1.879", "60,1.85"),
    ("topografia.csv", "1347088.9400,43.00", "1347088.9400,43.70"),
    ("tramos.csv", "267.93,pvc-sdr26,1 1/2", "267.93,pvc-sdr26,2"),
]


def computed(home, outcome):
    return set(runs_of(Home(home), outcome.campaign)[-1].record.computed)


def comparable(out):
    """A GeoPackage records when it was written, so its features are compared in its place."""
    path = out / "design.gpkg"
    layers = {
        name: pyogrio.read_dataframe(path, layer=name).to_csv()
        for name, geometry in pyogrio.list_layers(path)
        if geometry
    }
    return contents(out) | {"design.gpkg": layers}


def test_a_stage_reruns_only_if_what_it_reads_changed(tmp_path):
    folder, home = copy_of("nuevos-horizontes", tmp_path), tmp_path / "home"
    assert computed(home, run_campaign(folder, home=home)) == set(all_stages())
    assert computed(home, run_campaign(folder, home=home)) == set()
    edit(folder / ARSENIC[0], "0.011", "0.014")
    redone = computed(home, run_campaign(folder, home=home))
    assert {"lab", "water_quality", "findings"} <= redone
    assert not redone & {"survey", "census", "layout", "distribution", "mains", "epanet_file"}
    edit(folder / ARSENIC[0], "0.014", "0.004")  # the plant goes, and its wash water with it
    redone = computed(home, run_campaign(folder, home=home))
    assert redone & {"layout", "distribution", "mains"} == {"mains"}


def test_force_and_a_damaged_cache_both_compute_again(tmp_path):
    folder, home = lab_campaign(tmp_path / "village"), tmp_path / "home"
    first = run_campaign(folder, home=home)
    assert computed(home, run_campaign(folder, home=home, force=True)) == set(all_stages())
    for path in (path for path in (home / "cache").rglob("*") if path.is_file()):
        path.write_bytes(path.read_bytes()[:-9])
    assert run_campaign(folder, home=home).findings == first.findings


@pytest.mark.slow
def test_after_random_edits_the_outputs_are_those_of_a_run_from_scratch(tmp_path):
    folder, chance = copy_of("nuevos-horizontes", tmp_path), random.Random(8)
    run_campaign(folder, home=tmp_path / "kept")
    pending = chance.sample(EDITS, len(EDITS))
    while pending:
        for file, old, new in (
            pending.pop() for _ in range(min(len(pending), chance.randint(1, 3)))
        ):
            edit(folder / file, old, new)
            if (file, old, new) in EDITS and chance.random() < 0.3:
                pending.insert(0, (file, new, old))  # and later back to what it was
        incremental = run_campaign(folder, home=tmp_path / "kept")
        scratch = run_campaign(folder, home=tmp_path / "fresh")
        assert incremental.status == scratch.status == "designed", incremental.findings
        assert comparable(incremental.out) == comparable(scratch.out)
        shutil.rmtree(tmp_path / "fresh")
