"""What a page says by a letter's place or font, as plain characters."""

_RAISED = str.maketrans("0123456789+-−()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁽⁾")
_SYMBOL = str.maketrans("m\uf06d\uf03c\uf03e\uf0a3\uf0b3\uf0b0\uf0b1\uf0b4", "µµ<>≤≥°±×")


def raised(words: str) -> str:
    """
    >>> "2,4 x 10" + raised("3")
    '2,4 x 10³'
    """
    return words.translate(_RAISED)


def in_symbol_font(words: str) -> str:
    """Symbol draws an m as a µ, so mg/L in that font is a thousand times less."""
    return words.translate(_SYMBOL)
