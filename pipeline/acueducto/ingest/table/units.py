"""Units as people write them in headers and cells."""

import re
from functools import lru_cache

from acueducto.core.units import (
    KW_PER_HP,
    LITRES_PER_GALLON,
    M_HEAD_PER_PSI,
    M_PER_FOOT,
    MM_PER_INCH,
    PA_PER_PSI,
    SECONDS_PER_DAY,
    SECONDS_PER_HOUR,
)
from acueducto.ingest.table.folding import unaccented

_HEAD_PER_PA = M_HEAD_PER_PSI / PA_PER_PSI
# By dimension, each size in SI with its spellings. A pressure counts as a head of water.
_SIZES: dict[str, dict[str, float]] = {
    "length": {
        "m mt mts metro metros meter meters metre metres msnm msnmm masl ml mca mh2o": 1.0,
        "mm milimetros millimetres millimeters": 1e-3,
        "cm centimetros centimetres centimeters": 1e-2,
        "km kms kilometros quilometros": 1e3,
        "ft pie pies feet foot pe pes ' psnm": M_PER_FOOT,
        "ftus usft": 1200 / 3937,
        "in inch inches pulg plg pulgada pulgadas pol polegada polegadas \" ''": MM_PER_INCH / 1e3,
        "psi lb/pulg2 lb/plg2 lb/in2": M_HEAD_PER_PSI,
        "kpa": 1e3 * _HEAD_PER_PA,
        "mpa": 1e6 * _HEAD_PER_PA,
        "bar bares": 1e5 * _HEAD_PER_PA,
        "kg/cm2 kgf/cm2": 10.0,
    },
    "time": {
        "s seg segs sec secs segundo segundos second seconds": 1.0,
        "min mins minuto minutos minute minutes mm:ss": 60.0,
        "h hr hrs hs hora horas hour hours hh:mm h:mm hh:mm:ss": SECONDS_PER_HOUR,
        "d dia dias day days": SECONDS_PER_DAY,
    },
    "volume": {
        "m3 mc": 1.0,
        "l lt lts litro litros litre litres liter liters": 1e-3,
        "gal galus usgal gl gls galon galones gallon gallons": LITRES_PER_GALLON / 1e3,
        "ft3 pie3 pies3": M_PER_FOOT**3,
    },
    "flow": {
        "lps ls": 1e-3,
        "lpm": 1e-3 / 60,
        "lph": 1e-3 / SECONDS_PER_HOUR,
        "lpd": 1e-3 / SECONDS_PER_DAY,
        "gpm usgpm": LITRES_PER_GALLON / 1e3 / 60,
        "gph": LITRES_PER_GALLON / 1e3 / SECONDS_PER_HOUR,
        "gpd": LITRES_PER_GALLON / 1e3 / SECONDS_PER_DAY,
        "m3s": 1.0,
        "m3h cmh": 1 / SECONDS_PER_HOUR,
        "m3d cmd": 1 / SECONDS_PER_DAY,
        "cfs": M_PER_FOOT**3,
    },
    "area": {
        "m2": 1.0,
        "ha has hectarea hectareas hectare hectares": 1e4,
        "km2": 1e6,
        "ft2 pie2 pies2": M_PER_FOOT**2,
    },
    "power": {"kw": 1e3, "w": 1.0, "hp": KW_PER_HP * 1e3, "cv": 735.49875},
    "share": {"% percent porcentaje pct": 0.01},
}
_UNITS = {
    spelling: (dimension, size)
    for dimension, sizes in _SIZES.items()
    for spellings, size in sizes.items()
    for spelling in spellings.split()
}
_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]](.*)", re.DOTALL)
_OTHER_BRACKETS = re.compile(r"(?<=\S) ?(?:[{<【〔]([^{}<>]+)[}>】〕]|[(\[]([^()\[\]]+)$)")
# What a length is measured from or towards, which does not change its size.
_DATUM = (
    r"a?msl|asl|s\.? ?n\.? ?m\.?(?: ?m\.?)?|nmm|sobre el nivel del mar|b?toc|[ab]g[ls]|bmp"
    r"|(?:egm|navd|wgs|psad|nad|sad|itrf|sirgas)[ -]?\d*|utm|(?:zon[ae] |fuso )?\d\d? ?[c-x]\b"
    r"|[ensw]|o|deg|degrees|graus|dd"
)
_DATUM_WORDS = re.compile(rf"(?i)(?<![^\s,;])(?:{_DATUM})(?![^\s,;])")
_COMPASS = re.compile("(?<=^m)[ENS]$")
# Units that are no other word, and so are known wherever they stand in a header.
_UNMISTAKABLE = re.compile(
    r"(?:(?<![^\W_])|(?<=[a-z])(?=[A-Z]))(?i:ft|feet|pies|pés|pulg(?:adas)?|plg|inches|[gl]p[ms]"
    r"|psi|kpa|[ck]m|(?<![:/])mm|(?:m[3³]|lt?|gal)/[a-zí]+)(?![a-z\d])"
)
_PER = re.compile(r"\s+(?:por|per)\s+")
_BREAK = re.compile(r"[\s_,/-]+(?:(?:en|em|in)[\s_]+(?=\S))?", re.IGNORECASE)


@lru_cache(maxsize=4096)
def measure(unit: str) -> tuple[str, float] | None:
    """A unit's dimension and its size in SI; None if it is not one that we know."""
    spelled = _PER.sub("/", unaccented(unit).replace("_", "/"))
    spelled = re.sub(r"^(?:en|em|in)\s+|[\s.^]", "", spelled)
    spelled = re.sub("[”“″]", '"', re.sub("[’′]", "'", spelled))
    if spelled in _UNITS:
        return _UNITS[spelled]
    if (bare := without_datum(_COMPASS.sub("", unit))) != unit.strip() and " " not in bare:
        length = _UNITS.get(unaccented(bare).strip("."))
        if length and length[0] == "length":
            return length
    above, _, below = spelled.partition("/")
    volume, time = _UNITS.get(above, ("", 0.0)), _UNITS.get(below, ("", 0.0))
    return ("flow", volume[1] / time[1]) if (volume[0], time[0]) == ("volume", "time") else None


def without_datum(words: str) -> str:
    """
    >>> without_datum("ft amsl"), without_datum("UTM 16N, WGS-84")
    ('ft', '')
    """
    return _DATUM_WORDS.sub("", words).strip(" ,;")


def factor(from_unit: str, to_unit: str) -> float | None:
    """What to multiply by; None if either unit is unknown or they measure different things.

    >>> round(factor("m³/h", "l/s"), 4), factor("pies", "m"), factor("gpm", "m")
    (0.2778, 0.3048, None)
    """
    if unaccented(from_unit) == unaccented(to_unit):
        return 1.0
    source, target = measure(from_unit), measure(to_unit)
    if source is None or target is None or source[0] != target[0]:
        return None
    return source[1] / target[1]


@lru_cache(maxsize=16384)
def split_unit(header: str) -> tuple[str, str | None]:
    """A header's label, and what it gives in brackets or ends with as a known unit.

    >>> split_unit("Caudal (gpm)"), split_unit("rate_lps"), split_unit("Cota en pies")
    (('Caudal', 'gpm'), ('rate', 'lps'), ('Cota', 'pies'))
    """
    header = _OTHER_BRACKETS.sub(r" (\1\2)", header)
    if (bracketed := _BRACKETED.fullmatch(header)) and (bracketed[1] or bracketed[3].strip()):
        label, inside = (bracketed[1] + bracketed[3]).strip(), bracketed[2].strip()
        if not measure(inside) and measure((outer := split_unit(label))[1] or ""):
            return f"{outer[0]} {inside}", outer[1]
        return label, inside or None
    for gap in _BREAK.finditer(header):
        if gap.start() and measure(header[gap.end() :]):
            return header[: gap.start()], header[gap.end() :]
    for unit in _UNMISTAKABLE.finditer(header):
        if unit.start() and measure(unit[0]):
            return f"{header[: unit.start()]} {header[unit.end() :]}".strip(), unit[0]
    return header, None
