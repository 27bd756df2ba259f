"""Which currency a sign or a word stands for."""

import re

from acueducto.core.findings import Finding
from acueducto.ingest.table.folding import unaccented
from acueducto.ingest.table.model import Table
from acueducto.words import text

_PESOS = "MXN COP CLP ARS DOP UYU"
# As written, without accents or capitals. A bare $ is the dollar and every peso.
_CODES = {
    r"u\.?s\.? ?\$|u\$s?|\$ ?us|dolar(?:es)?|dollars?": "USD",
    r"c ?\$|cordobas?": "NIO",
    r"r\$|reais": "BRL",
    r"rd\$": "DOP",
    r"s/\.?|soles": "PEN",
    r"bs\.?|bolivianos": "BOB VES",
    r"q\.?(?= ?\d|$)|quetzales": "GTQ",
    r"l(?:ps)?\.?(?= ?\d|$)|lempiras": "HNL",
    r"€|euros?": "EUR",
    r"₡|colones": "CRC",
    r"pesos": _PESOS,
    r"\$": f"USD {_PESOS}",
}
_KNOWN = sorted({code for codes in _CODES.values() for code in codes.split()})
_MEANINGS = [*_CODES.values(), *_KNOWN]
_WRITTEN = re.compile(
    "(?<![a-z/])(?:"
    + "|".join(f"({sign})" for sign in (*_CODES, *map(str.lower, _KNOWN)))
    + ")(?![a-z])"
)


def currencies(words: str) -> frozenset[str]:
    """The codes that the first sign in these words may mean; none if there is no sign.

    >>> sorted(currencies("US$ 2.50")), sorted(currencies("Precios en córdobas")), currencies("2.5")
    (['USD'], ['NIO'], frozenset())
    """
    found = _WRITTEN.search(unaccented(words))
    return frozenset(_MEANINGS[(found.lastindex or 1) - 1].split() if found else ())


def mixed_currencies(table: Table, name: str, check: str) -> list[Finding]:
    """Prices that are to be compared must be in one currency; nothing is converted."""
    cells = table.cells[name].to_pylist() if name in table.cells else []
    signed = [
        (index, cell, codes) for index, cell in enumerate(cells) if (codes := currencies(cell))
    ]
    return [
        table.problem(check, text("table.two_currencies", cell=cell, first=signed[0][1]), index)
        for index, cell, codes in signed
        if not codes & signed[0][2]
    ]
