"""What an item is, told from its description in a list that has no keys."""

import re

from acueducto.ingest.prices.keys import UNITS_OF_KIND, Unit, write_key
from acueducto.ingest.table.folding import fold, unaccented
from acueducto.materials.fittings import BEND_DEGREES

_PREAMBLE = r"(?:(?:suministro|instalacion|colocacion|construccion|supply|install\w*|lay\w*) "
_PREAMBLE += r"(?:(?:de|e|y|and|of) )?)*"
_VALVE = "valvulas? (?:de )?"
# Spanish and Portuguese name the thing first; English names it after its size and material.
_KINDS = {
    "setting_out": ("trazo|replanteo|locacao", "setting out"),
    "excavation": ("e[xs]cavac\\w+", "excavation"),
    "bedding": ("cama|encamado|plantilla", "bedding"),
    "backfill": ("relleno|reaterro", "backfill(?:ing)?"),
    "pressure_test": ("pruebas? (?:hidr\\w+|de presion)", "(?:pressure|hydrostatic) tests?"),
    "thrust_block": ("(?:bloques?|dados?) de (?:reaccion|anclaje)|atraques?", "thrust blocks?"),
    "gate_valve": (f"{_VALVE}compuerta|registro de gaveta", "gate valves?"),
    "check_valve": (f"{_VALVE}(?:retenc\\w+|check|cheque)", "check valves?"),
    "air_valve": (f"{_VALVE}aire|ventosas?", "air (?:release )?valves?"),
    "washout": (f"{_VALVE}(?:limpieza|purga)", "washouts?"),
    "relief_valve": (f"{_VALVE}alivio", "relief valves?"),
    "reducing_valve": (f"{_VALVE}reductora", "reducing valves?"),
    "float_valve": (f"{_VALVE}flot\\w+", "float valves?"),
    "break_box": ("(?:caja|camara|pila|tanque) rompe ?(?:presion|carga)", "break pressure"),
    "hydrant": ("hidrantes?", "hydrants?"),
    "meter": ("macro ?medidor|medidor maestro", "(?:bulk|master) meters?"),
    "orifice": ("orificios?", "orifices?"),
    "pressure_gauge": ("manometros?", "pressure gauges?"),
    "bend": ("codos?|curvas?|joelhos?", "bends?|elbows?"),
    "tee": ("tees?|te", "tees?"),
    "cross": ("cruz|cruces|cruzeta", "cross(?:es)?"),
    "reducer": ("reductor(?:es)?|reduccion(?:es)?|reducao", "reducers?"),
    "cap": ("tapon(?:es)?", "caps?"),
    "connection": ("conexion(?:es)? (?:intra)?domicil\\w+", "(?:house|service) connections?"),
    "chlorinator": ("(?:hipo)?clor(?:in)?ador|(?:bomba )?dosificadora?", "chlorinator|dosing pump"),
    "hypochlorite": ("hipoclorito", "hypochlorite"),
    "ram": ("(?:bomba de )?arietes?", "rams?"),
    "pump": ("(?:electro)?bombas?|equipo de bombeo", "pumps?(?! house)"),
    "tank": ("tanque|reservorio|reservatorio", "tank|reservoir"),
    "tower": ("torre", "tower"),
    "pipe": ("tuberias?|tubos?|tubulacao", "pipes?"),
}
# Words that make it another thing than the design's: the tank's footing, a drum, a hand pump.
_EARTH_ELSEWHERE = (
    "tanque|tank|torre|tower|pozo|well|caseta|fundac|ciment|zapata|foundation|estruct"
)
_UNLESS = {
    **dict.fromkeys(("setting_out", "excavation", "bedding", "backfill"), _EARTH_ELSEWHERE),
    "tank": "hidroneum|pressure|soluci|solution|clor|chlor|septic|fence|paint|clean|foundation",
    "pump": "manual|hand|mecate|achique|panel|cable",
}
_MATERIALS = {
    "pvc": "pvc",
    "pe": "pe|pead|hdpe|polietileno|polyethylene",
    "galvanised": "h ?o? ?g|galvani[sz]\\w+",
    "ductile_iron": "ductil|ductile",
    "steel": "acero|steel",
}
_FIGURE = r"\d+[ -]\d/\d|\d/\d|\d*\s?[¼½¾]|\d+(?:[.,]\d+)?"
_UNIT = r"\s*(?:\"|”|''|mm\b|pulg\w*|plg|in\b|inch\w*)"
_SIZES = re.compile(rf"(?<![\d/.,-])((?:{_FIGURE}){_UNIT})(?:\s*[x×]\s*((?:{_FIGURE}){_UNIT}))?")
_SIZED = frozenset({"pipe", "tee", "cross", "reducer", "cap", "bend", "washout"})


def described_keys(description: str, unit: Unit | None) -> tuple[str, ...]:
    """What the description names: one thing, or a tank and the tower under it.

    >>> described_keys("Tanque de acero sobre torre", "lump")
    ('tank', 'tower')
    """
    key = described_key(description, unit)
    raised = key == "tank" and re.search(r"\b(?:torre|tower|eleva[dt])", fold(description))
    return ("tank", "tower") if raised else (key,) if key else ()


def described_key(description: str, unit: Unit | None) -> str | None:
    """The key of what is described, if its unit suits it. A pipe or fitting must give its size.

    >>> described_key('Tubería de PVC diám.=2" (sdr-26) (no incl. Excavación)', "m")
    'pipe:pvc-sdr26:2"'
    >>> described_key('Codo liso PVC diám.= 1½" x 90°(s40)', "each")
    'bend_90:pvc:1½"'
    >>> described_key("Caseta para la bomba", "lump")
    """
    words = fold(description)
    # What follows a bracket or "with" tells what comes with the item, not what it is.
    head = re.split(
        r"\(| with | for | incl| on | con | c/|\+|\b(?:around|of) (?=the)", unaccented(description)
    )[0]
    kind = next(
        (k for k, (es, _) in _KINDS.items() if re.match(rf"{_PREAMBLE}({es})\b", words)), ""
    )
    kind = kind or next((k for k, (_, en) in _KINDS.items() if re.search(rf"\b({en})\b", head)), "")
    if kind in _UNLESS and re.search(rf"\b(?:{_UNLESS[kind]})", head):
        return None
    traits: tuple[str | None, ...] = ()
    if kind in _SIZED or kind.endswith("_valve"):
        sizes = _SIZES.search(description.casefold())
        if sizes is None and kind in _SIZED:
            return None
        size = sizes and "x".join(dict.fromkeys(s.strip() for s in sizes.groups() if s))
        valve = kind == "washout" or kind.endswith("_valve")  # its metal is not its pipe's
        traits = (None if valve else _material(words, kind == "pipe"), size)
    if kind == "bend":
        kind = _bend(description)
    return write_key(kind, *traits) if unit in UNITS_OF_KIND.get(kind, ()) else None


def _material(words: str, classed: bool) -> str | None:
    found = (name for name, said in _MATERIALS.items() if re.search(rf"\b(?:{said})\b", words))
    material = next(found, None)
    ratio = re.search(r"\b(?:sdr|rde|rd) ?(\d\d)( 5\b)?", words)
    if classed and ratio and material in ("pvc", "pe"):
        return f"{'pvc' if material == 'pvc' else 'pe100'}-sdr{ratio[1]}{'.5' if ratio[2] else ''}"
    return material


def _bend(description: str) -> str:
    angle = re.search(r"(\d\d)(?:[.,]\d+)?\s*(?:[°º]|grados|deg)", description)
    kinds = (
        kind for kind, degrees in BEND_DEGREES.items() if angle and int(degrees) == int(angle[1])
    )
    return next(kinds, "")
