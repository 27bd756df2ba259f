import pytest

from acueducto.hydraulics.surge import wave_speed_ms
from acueducto.materials.pipes import hazen_c_of, material_named, read_label, shipped_catalogs
from acueducto_rules import Pack, Rule

CATALOGS = shipped_catalogs()


@pytest.mark.parametrize("size", ["1 1/2", '1 1/2"', "1½", "1-1/2 pulg", "1.5", "1,5 in", "Ø 1 ½″"])
def test_a_size_is_found_in_any_spelling(size):
    assert CATALOGS.find("pvc-sdr26", size).inner_mm == 44.55


def test_inches_are_not_taken_for_millimetres():
    assert CATALOGS.find("pe100-sdr11", "2") is None
    assert CATALOGS.find("pe100-sdr11", "110 mm").inner_mm == 90
    assert "63" in CATALOGS.why_not("pe100-sdr11", "2").say("en")


@pytest.mark.parametrize(
    ("catalog", "rating_m"),
    [("pvc-sdr26", 112.5), ("hg-sch40", 344.5), ("pe100-sdr26", 64.2), ("pe100-sdr9", 203.9)],
)
def test_ratings_are_the_makers_in_metres(catalog, rating_m):
    assert {pipe.rating_m for pipe in CATALOGS.sizes(catalog)} == {rating_m}


def test_every_class_of_a_size_has_the_same_outside_diameter():
    outside = {}
    for pipe in CATALOGS.pipes:
        first = outside.setdefault((pipe.material == "pe", pipe.size), pipe.outer_mm)
        assert pipe.outer_mm == pytest.approx(first, abs=0.3), pipe


def test_no_plastic_pipe_is_thinner_than_its_series():
    for pipe in CATALOGS.pipes:
        if "sdr" in pipe.catalog:
            assert pipe.outer_mm / pipe.wall_mm < 1.02 * float(pipe.catalog.split("sdr")[1])


@pytest.mark.parametrize(
    ("material", "k"), [("steel", 0.5), ("cast iron", 1), ("PVC", 33.3), ("HDPE", 111)]
)
def test_the_moduli_give_allievis_wave_speed(material, k):
    speed = wave_speed_ms(100, 5, material_named(material).elastic_modulus_gpa)
    assert speed == pytest.approx(9900 / (48.3 + k * 20) ** 0.5, rel=1e-3)


def test_the_published_wave_speeds():
    assert wave_speed_ms(19.05, 3.91, material_named("pvc").elastic_modulus_gpa) == pytest.approx(
        682, abs=1
    )
    assert wave_speed_ms(188.4, 15.3, 2.75) == pytest.approx(448.2, abs=1)


def test_c_is_the_stated_then_the_norms_then_the_usual():
    norm = Pack("n", rules=(Rule("pipe.hazen_c", "-", value=135, when={"material": ("pvc",)}),))
    found = [
        hazen_c_of(*case) for case in ((120, norm, "pvc"), (None, norm, "pvc"), (None, norm, "pe"))
    ]
    assert [(c, given.origin) for c, given in found] == [
        (120, "stated"),
        (135, "norm"),
        (140, "assumed"),
    ]
    assert hazen_c_of(None, norm, None) is None


@pytest.mark.parametrize(
    ("catalog", "size", "spanish", "english"),
    [
        ("pvc-sdr32.5", "2", "PVC SDR 32.5 2″", "PVC SDR 32.5 2″"),
        ("hg-sch40", "2 1/2", "HG ced. 40 2 1/2″", "GI Sch. 40 2 1/2″"),
        ("pe100-sdr11", "110", "PE100 SDR 11 110 mm", "PE100 SDR 11 110 mm"),
    ],
)
def test_a_pipe_reads_as_an_engineer_writes_it(catalog, size, spanish, english):
    pipe = shipped_catalogs().find(catalog, size)
    assert (pipe.name.say("es"), pipe.name.say("en")) == (spanish, english)
    assert (pipe.label, read_label(pipe.label, "es")) == (f"{catalog} {size}", spanish)
