"""Which currency a sign or a word stands for."""

import re

from acueducto.ingest.table.folding import unaccented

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
