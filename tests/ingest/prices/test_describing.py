import pytest

from acueducto.ingest.prices.describing import described_key
from acueducto.ingest.prices.keys import parse_key


@pytest.mark.parametrize(
    ("description", "unit", "key"),
    [
        ('Tubería de HG diám.=2 1/2" (CED40) (no incl. Excavación)', "m", "pipe:hg:2.5"),
        ('Tubería de PVC diám.=1/2" (sdr-13.5)', "m", "pipe:pvc-sdr13.5:1/2"),
        ("Suministro e instalación de tubería PEAD 63 mm RDE 11", "m", "pipe:pe100-sdr11:63"),
        ("Supply and lay 2 in PVC pipe SDR 26", "m", "pipe:pvc-sdr26:2"),
        ('Reductor concéntrico de hierro galvanizado de 3" x2"', "each", "reducer:hg:3x2"),
        ('Tee de hierro galvanizado de 3" x 3"', "each", "tee:hg:3"),
        ('Codo de hierro galvanizado de 3"x45°', "each", "bend_45:hg:3"),
        ('Válvula de limpieza de bronce diám. = 1½" con tubo', "each", "washout:1.5"),
        ("Excavación manual de zanja, ancho de 0.50m", "m3", "excavation"),
        ("Bomba de ariete", "each", "ram"),
    ],
)
def test_descriptions(description, unit, key):
    assert parse_key(described_key(description, unit)) == parse_key(key)


@pytest.mark.parametrize(
    ("description", "unit"),
    [
        ("Tubería de PVC", "m"),
        ('Codo de PVC de 2"', "each"),
        ("Excavación", "kg"),
        ("Excavación para el tanque", "m3"),
        ("Relleno de fundaciones", "m3"),
        ("Tanque hidroneumático", "each"),
        ("Tanque de solución de cloro", "each"),
        ("Bomba manual", "each"),
        ("Pump house", "lump"),
        ("Fence around the tank", "lump"),
        ("Tank fence", "lump"),
        ('Medidor de agua de 1/2" para conexión domiciliar', "each"),
    ],
)
def test_what_is_doubtful_is_not_matched(description, unit):
    assert described_key(description, unit) is None
