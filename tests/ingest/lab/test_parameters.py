import pytest

from acueducto.ingest.lab.parameters import identify, parameters, spellings
from acueducto.ingest.lab.units import conversion
from acueducto.words import has


def test_every_spelling_names_its_own_parameter_and_no_other():
    wrong = [
        (parameter.id, spelling)
        for parameter in parameters().values()
        for spelling in spellings(parameter)
        if identify(spelling) != (parameter, None)
    ]
    assert wrong == []


def test_the_dictionary_refers_only_to_itself_and_is_worded():
    for parameter in parameters().values():
        assert has(f"parameter.{parameter.id}")
        assert {*parameter.members, parameter.stand_in} <= {*parameters(), None}


@pytest.mark.parametrize(
    ("name", "parameter", "basis"),
    [
        ("ARSÉNICO TOTAL (As)", "arsenic", None),
        ("Nitratos (NO3-)", "nitrate", None),
        ("Nitratos como N", "nitrate", "N"),
        ("Nitrate as N", "nitrate", "N"),
        ("NO3-N", "nitrate", "N"),
        ("N-NO₂", "nitrite", "N"),
        ("Nitrógeno amoniacal", "ammonia", "N"),
        ("Nitratos + nitritos (como N)", "nitrate_plus_nitrite", "N"),
        ("Calcio (Ca2+)", "calcium", None),
        ("Calcio como CaCO3", "calcium", "CaCO3"),
        ("Dureza como carbonato de calcio", "total_hardness", None),
        ("Dureza de calcio", "calcium_hardness", None),
        ("Sulfatos SO4-2", "sulfate", None),
        ("Sólidos Totales Disueltos", "total_dissolved_solids", None),
        ("Sólidos totales a 105 °C", "total_solids", None),
        ("Conductividad a 25°C", "conductivity", None),
        ("Coliformes termotolerantes (44,5 °C)", "faecal_coliforms", None),
        ("E.coli*", "e_coli", None),
        ("Cromo (VI)", "chromium_vi", None),
        ("Cr+6", "chromium_vi", None),
        ("Cloro total", "total_chlorine", None),
        ("Cloro residual", "free_chlorine", None),
        ("pH in situ", "ph", None),
        ("Hierro (método 3500-Fe B)", "iron", None),
    ],
)
def test_names_as_labs_write_them(name, parameter, basis):
    found, found_basis = identify(name)
    assert (found.id, found_basis) == (parameter, basis)


@pytest.mark.parametrize(
    "name",
    ["Nitrotos", "Cloro", "Coliformes", "Cloro residual (combinado)", "Fosetil aluminio", "N", ""],
)
def test_a_name_that_is_only_like_a_known_one_is_unknown(name):
    assert identify(name) is None


@pytest.mark.parametrize(
    ("parameter", "unit", "size"),
    [
        ("arsenic", "μg/L", 1e-3),
        ("arsenic", "ug As/l", 1e-3),
        ("arsenic", "ppb", 1e-3),
        ("arsenic", "mg L-1", 1),
        ("arsenic", "mg.L⁻¹", 1),
        ("arsenic", "Mg/Lt.", 1),
        ("atrazine", "mg/L", 1000),
        ("nitrate", "mg NO3-N/L", 62 / 14),
        ("nitrate", "mg NO3-/L", 1),
        ("nitrite", "mg/l como N", 46 / 14),
        ("calcium", "mg/L CaCO3", 0.4),
        ("calcium", "mmol/L", 40.08),
        ("sodium", "meq/L", 23),
        ("total_hardness", "mgCaCO3_l", 1),
        ("conductivity", "mS/cm", 1000),
        ("conductivity", "µmho/cm", 1),
        ("conductivity", "µS/cm a 25 °C", 1),
        ("e_coli", "UFC/mL", 100),
        ("e_coli", "NMP/100 cm³", 1),
        ("colour", "UCV escala Pt/Co", 1),
        ("ph", "Unid. de pH", 1),
    ],
)
def test_units(parameter, unit, size):
    assert conversion(parameters()[parameter], unit).size == pytest.approx(size, rel=2e-3)


@pytest.mark.parametrize(
    ("parameter", "unit"),
    [("arsenic", ""), ("arsenic", "NTU"), ("arsenic", "meq/L"), ("nitrate", "mg/L as P")],
)
def test_units_that_do_not_convert(parameter, unit):
    assert conversion(parameters()[parameter], unit) is None


def test_a_name_and_a_unit_that_disagree_on_the_basis_do_not_convert():
    assert conversion(parameters()["nitrate"], "mg/L as NO3", "N") is None
