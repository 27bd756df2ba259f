"""A working's formula as a tree, which report.typ sets with fractions, roots and indices."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from acueducto.words import number

Kind: TypeAlias = Literal[
    "figure", "symbol", "name", "operator", "row", "brackets", "fraction", "power", "root"
]
_TOKEN = re.compile(r"\{[^}]*\}|\d+(?:\.\d+)?|[^\W\d]+|\S")
_UPRIGHT = frozenset({"Fe", "Mn", "NO2", "NH3", "NPSH", "FS", "ND", "NE", "CD", "Re", "bl"})
_FUNCTIONS = frozenset({"ln", "log", "min", "max", "exp", "sin", "cos"})


@dataclass(frozen=True)
class Node:
    kind: Kind
    words: str = ""
    parts: tuple["Node", ...] = ()  # of a symbol, its index


def parse(formula: str, terms: Mapping[str, float] | None = None) -> Node:
    """In symbols, or with the figures of `terms` in their place.

    >>> [part.kind for part in parse("π × {D}^2 / 4").parts]
    ['row', 'figure']
    """
    parser = _Parser(_TOKEN.findall(formula), terms)
    tree = parser.listed()
    if parser.tokens:
        raise ValueError(f"cannot set the formula {formula}")
    return tree


def symbol(name: str) -> Node:
    """Its first letter, after any Δ or Σ, with the rest as an index.

    >>> symbol("Qmd").words, symbol("Qmd").parts[0].words, symbol("ΔH").words
    ('Q', 'md', 'ΔH')
    """
    if name in _UPRIGHT:
        return Node("name", name)
    cut = 2 if name[:1] in "ΔΣ" else 1
    return Node("symbol", name[:cut], (Node("name", name[cut:]),) if name[cut:] else ())


def figure(value: float, digits: int = 5) -> Node:
    mantissa, _, exponent = number(value, digits).replace("-", "−").partition("e")
    if not exponent:
        return Node("figure", mantissa)
    order = Node("figure", exponent.replace("−0", "−"))
    power = Node("power", parts=(Node("figure", "10"), order))
    return _row([Node("figure", mantissa), Node("operator", "×"), power])


class _Parser:
    """Each method reads one level of precedence, from the loosest to the tightest."""

    def __init__(self, tokens: list[str], terms: Mapping[str, float] | None) -> None:
        self.tokens, self._terms = tokens, terms

    def listed(self) -> Node:
        parts = [Node("operator", "−")] if self._take("−", "-") else []
        parts.append(self._product())
        while sign := self._take("+", "−", "-", ","):
            parts += [Node("operator", sign.replace("-", "−")), self._product()]
        return _row(parts)

    def _product(self) -> Node:
        """A stroke divides all the factors since the last fraction: a × b / c × d is ab/c × d."""
        done: list[Node] = []
        above = [self._power()]
        while sign := self._take("×", "/"):
            factor = self._power()
            if sign == "×":
                above.append(factor)
            elif above:
                done.append(Node("fraction", parts=(_bare(_times(above)), _bare(factor))))
                above = []
            else:
                top, bottom = done.pop().parts
                done.append(Node("fraction", parts=(top, _times([_factor(bottom), factor]))))
        return _times(done + above)

    def _power(self) -> Node:
        base = self._atom()
        if not self._take("^"):
            return base
        exponent = _bare(self._power())
        if exponent == Node("figure", "0.5"):
            return Node("root", parts=(_bare(base),))
        return Node("power", parts=(base, exponent))

    def _atom(self) -> Node:
        token = self.tokens.pop(0)
        if token == "(":
            inner = self.listed()
            self._take(")")
            return Node("brackets", parts=(inner,))
        if token == "√":
            return Node("root", parts=(_bare(self._atom()),))
        if token in _FUNCTIONS:
            return _row([Node("name", token), self._atom()])
        if token.startswith("{"):
            return self._term(token[1:-1])
        return figure(float(token), 9) if token[0].isdigit() else symbol(token)

    def _term(self, name: str) -> Node:
        if self._terms is None:
            return symbol(name)
        value = self._terms[name]
        put = figure(
            value, 6 if 1000 <= abs(value) < 10_000 else 5
        )  # a level keeps its centimetres
        return put if put.kind == "figure" and value >= 0 else Node("brackets", parts=(put,))

    def _take(self, *signs: str) -> str:
        return self.tokens.pop(0) if self.tokens and self.tokens[0] in signs else ""


def _row(parts: list[Node]) -> Node:
    return parts[0] if len(parts) == 1 else Node("row", parts=tuple(parts))


def _times(factors: list[Node]) -> Node:
    return _row([part for factor in factors for part in (Node("operator", "×"), factor)][1:])


def _bare(node: Node) -> Node:
    return node.parts[0] if node.kind == "brackets" else node


def _factor(node: Node) -> Node:
    """A sum needs its brackets back to be multiplied."""
    is_sum = node.kind == "row" and any(part.words in ("+", "−") for part in node.parts)
    return Node("brackets", parts=(node,)) if is_sum else node
