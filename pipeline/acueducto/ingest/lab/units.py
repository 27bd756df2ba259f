"""The units of lab results and of norms' limits, and conversion between them."""

import re
from dataclasses import dataclass
from functools import lru_cache

from acueducto.ingest.lab.parameters import Parameter, words_of
from acueducto.ingest.table.folding import unaccented


@dataclass(frozen=True)
class Unit:
    dimension: str
    size: float = 1.0
    offset: float = 0.0
    basis: tuple[str, ...] = ()  # the words beside it, as in mg N/L or mg/L as CaCO3


def _spelled(*groups: tuple[str, Unit]) -> dict[str, Unit]:
    return {spelling: unit for spellings, unit in groups for spelling in spellings.split()}


# Folded, with no spaces, points or hyphens.
_SIMPLE = _spelled(
    (
        "us/cm uscm uscm1 us umho/cm umhos/cm umohs/cm microsiemens/cm micromhos/cm uω/cm",
        Unit("µS/cm"),
    ),
    ("ms/cm mscm mscm1 dsm1 ds/m mmho/cm mmhos/cm", Unit("µS/cm", 1000.0)),
    ("ms/m", Unit("µS/cm", 10.0)),
    ("ntu unt utn fnu ftu ut unf", Unit("NTU")),
    (
        "ptco pt/co uptco upt/co upc uc ucv ucvptco ucvescalapt/co tcu pcu uh hazen mgpt/l "
        "mgptco/l mg/lptco mg/l(ptco) unidadesptco unidadespt/co unidadesdecolor uc(ptco)",
        Unit("Pt-Co"),
    ),
    (
        "ph uph udeph unidph uniddeph undph unidaddeph unidadesdeph unidadesph phunits su",
        Unit("pH"),
    ),
    ("°c oc c degc celsius gradosc gradoscelsius gradoscentigrados", Unit("°C")),
    ("°f of degf fahrenheit", Unit("°C", 5 / 9, -160 / 9)),
    ("bq/l", Unit("Bq/L")),
    ("mbq/l", Unit("Bq/L", 1e-3)),
    ("pci/l", Unit("Bq/L", 0.037)),
    ("dilutionfactor factordedilucion factordilucion ton fd qualitative", Unit("dilution factor")),
    ("0/00 o/oo ‰ psu ups", Unit("mass", 1000.0)),
    ("presence", Unit("count", 1 / 1000)),
)
# What reports write in the unit column of a quantity that has none, or only one.
_NONE = frozenset(
    {"", "u", "un", "und", "unid", "unidad", "unidades", "units", "adimensional", "na", "n/a"}
    | {"sinunidad", "sinunidades", "nmp", "ufc", "mpn", "cfu", "p/a", "a/p", "cualitativo"}
)
_AMOUNTS = {"g": 1e3, "mg": 1.0, "ug": 1e-3, "mcg": 1e-3, "ng": 1e-6}
_MOLAR = {"meq": Unit("equivalents"), "mmol": Unit("moles"), "umol": Unit("moles", 1e-3)}
_LITRES = {"l": 1.0, "lt": 1.0, "litro": 1.0, "dm3": 1.0, "kg": 1.0, "ml": 1e-3, "m3": 1e3}
_PARTS = {"ppm": 1.0, "ppb": 1e-3}
_CONCENTRATION = re.compile(
    rf"({'|'.join([*_MOLAR, *_AMOUNTS])})(.*?)[/ ·*] ?({'|'.join(_LITRES)})(?:\^?-1)?\b(.*)"
)
_COUNT = re.compile(
    r"(?:nmp|mpn|ufc|cfu|ufp|col(?:onias)?|n[o°]?org|org(?:anismos)?|(?:oo)?(?:quistes|cysts)"
    r"|huevos|p/a|a/p)?(?:/|per|por|en|x)?(\d{1,4})?(ml|cm3|cc|l)"
)
_LED = re.compile(r"(?i)([a-z][a-z\d-]{0,6}) \(?([muµμ]g/l)\)?$")  # by its basis: N-NO3 mg/L
_IN_WORDS = re.compile(r"(micro|mili)gramos? ?(?:por|/) ?litro")
_BASIS_LINKS = frozenset({"as", "como", "en", "total"})


def _plain(written: str) -> str:
    plain = " ".join(unaccented(written).replace("μ", "u").replace("−", "-").split())
    return _IN_WORDS.sub(
        lambda unit: "ug/l" if unit[1] == "micro" else "mg/l", plain.removeprefix("en ")
    )


def _packed(written: str) -> str:
    return re.sub(r"[\s.–—-]", "", _plain(written).replace("_", "/"))


@lru_cache(maxsize=2048)
def is_unitless(written: str) -> bool:
    return _packed(written).strip("/") in _NONE


@lru_cache(maxsize=2048)
def parse_unit(written: str) -> Unit | None:
    """
    >>> parse_unit("µg_l").size, parse_unit("mg N-NO3/L").basis, parse_unit("U. F. C. / 100 ml")
    (0.001, ('n', 'no3'), Unit(dimension='count', size=0.01, offset=0.0, basis=()))
    """
    packed = _packed(written)
    if packed in _SIMPLE:
        return _SIMPLE[packed]
    if conductivity := re.fullmatch(r"(.*/c?m)\(?(?:a|at|@)?2[05][°o]?c\)?", packed):
        return _SIMPLE.get(conductivity[1])
    count = _COUNT.fullmatch(re.sub(r"(?<=\d)/", "", packed))
    if count and packed != count[2] and (volume := int(count[1] or 1)):
        return Unit("count", 1 / (volume * (1000 if count[2] == "l" else 1)))
    plain = re.sub(r"\.(?=l)", "/", _plain(written).replace("_", "/")).replace(".", "")
    if plain[:3] in _PARTS:
        return Unit("mass", _PARTS[plain[:3]], basis=tuple(words_of(plain[3:])))
    if leading := _LED.match(plain):
        plain = f"{leading[2]} {leading[1]}"
    if found := _CONCENTRATION.fullmatch(plain):
        amount = _MOLAR.get(found[1]) or Unit("mass", _AMOUNTS[found[1]])
        basis = tuple(words_of(f"{found[2]} {found[4]}"))
        return Unit(amount.dimension, amount.size / _LITRES[found[3]], basis=basis)
    return None


def conversion(parameter: Parameter, written: str, basis: str | None = None) -> Unit | None:
    """The size and offset that take a value to the parameter's own unit; None if none does.

    `basis` is one that the report gives elsewhere than in the unit.

    >>> from acueducto.ingest.lab.parameters import parameters
    >>> round(conversion(parameters()["nitrate"], "mg/L as N").size, 3)
    4.427
    """
    own = parse_unit(parameter.unit)
    assert own is not None
    if is_unitless(written):
        # Only where labs use a single unit. A bare concentration could be off a thousandfold.
        return None if own.dimension in ("mass", "µS/cm", "Bq/L") else Unit(own.dimension)
    unit = parse_unit(written)
    if unit is None:
        return None
    if own.dimension != "mass":
        same = unit.dimension == own.dimension
        return Unit(own.dimension, unit.size / own.size, unit.offset) if same else None
    # An oxygen demand is written in mg O2/L.
    links = _BASIS_LINKS | {"o2"} if parameter.id in ("bod", "cod") else _BASIS_LINKS
    if not all(word in links or parameter.answers_to(word) for word in unit.basis):
        return None
    mg_per_meq = parameter.bases.get(parameter.basis or "", 0.0)
    named = parameter.basis_named(list(unit.basis))
    if basis and named and basis != named:
        # "Nitrate as N" in "mg/L NO3" says two things.
        return None
    stated = named or basis
    scale = {
        "mass": mg_per_meq / parameter.bases[stated] if stated else 1.0,
        "equivalents": mg_per_meq,
        "moles": mg_per_meq * abs(parameter.charge),
    }.get(unit.dimension)
    return Unit("mass", unit.size * scale / own.size) if scale else None


@lru_cache(maxsize=8192)
def split_name(header: str) -> tuple[str, str]:
    """A parameter's name, and the unit that it carries in brackets or at its end.

    >>> split_name("COLI_FEC_NMP/100_mL"), split_name("Dureza (mg/L) como CaCO3")
    (('COLI_FEC', 'NMP/100_mL'), ('Dureza como CaCO3', 'mg/L'))
    """
    for bracket in re.finditer(r" ?[(\[]([^()\[\]]+)[)\]]", header):
        inside = bracket[1].strip()
        # The symbol of sodium is also a way to write "not applicable".
        unitless = is_unitless(inside) and inside != "Na"
        if bracket.start() and (parse_unit(inside) or unitless or "/" in inside):
            return (header[: bracket.start()] + header[bracket.end() :]).strip(), inside
    gaps = [gap for gap in re.finditer(r"[\s_,;:]+(?:(?:en|in) )?", header) if gap.start()]
    for gap in gaps:
        rest = header[gap.end() :]
        # In "Magnesio Mg mg/L" the unit starts at the second of the two.
        unit = parse_unit(rest)
        if unit is None or unit.dimension == "pH" or "mg" in unit.basis or _LED.match(rest):
            continue
        if not (unit.dimension == "°C" and header[gap.start() - 1].isdigit()):
            return header[: gap.start()], rest
    return header, ""
