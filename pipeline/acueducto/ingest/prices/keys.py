"""The keys by which a price list names items, and the units in which each can be priced.

A key is `kind:trait:trait@place`. Only the kind is needed: the less a key says, the more it prices.
"""

import re
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from acueducto.ingest.table.folding import fold
from acueducto.materials.fittings import FittingKind
from acueducto.materials.names import nominal_mm, plain
from acueducto.materials.pipes import material_named

Unit: TypeAlias = Literal["m", "m3", "kg", "each", "length", "lump"]
NETWORK = "network"  # the place of whatever is not on a main, at a tank or at a source

_WHOLE: tuple[Unit, ...] = ("each", "lump")
# The first unit of a kind is the one meant where a list states none.
UNITS_OF_KIND: dict[str, tuple[Unit, ...]] = {
    "setting_out": ("m",),
    "excavation": ("m3", "m"),
    "bedding": ("m3", "m"),
    "pipe": ("m", "length", "each"),
    **dict.fromkeys(get_args(FittingKind), ("each",)),
    "thrust_block": ("each", "m3"),
    "pressure_test": ("each", "m"),
    "backfill": ("m3", "m"),
    "connection": _WHOLE,
    "service_pipe": ("m",),
    "intake": ("lump", "each"),
    "box": _WHOLE,
    "pump": _WHOLE,
    **dict.fromkeys(("solar_panel", "power_supply"), _WHOLE),
    **dict.fromkeys(("cable", "drilling", "casing", "screen"), ("m",)),
    **dict.fromkeys(("gravel_pack", "well_seal"), ("m3", "m")),
    "ram": _WHOLE,
    "tower": ("m", *_WHOLE),
    "tank": (*_WHOLE, "m3"),
    "filter_media": ("m3",),
    "contact": _WHOLE,
    "treatment": ("lump", "each"),
    "chlorinator": _WHOLE,
    "hypochlorite": ("kg",),
}
_SPELLINGS: dict[Unit, str] = {
    "m": "m|ml|m l|mt|mts|metros?(?: lineal(?:es)?)?|met(?:re|er)s?|lm",
    "m3": "m ?3|mt ?3|metros? cubicos?|cubic met(?:re|er)s?",
    "kg": "kgs?|kilos?|kilogram[oa]?s?",
    "each": "c ?u|u|un|und|unds|unid|ud|unidad(?:es|e)?|pza|pz|pieza|peca|each|ea|units?|no|nr|pcs?"
    "|pruebas?|tests?",
    "length": "(?:tubos?|lances?|tiras?|barras?|lengths?)(?: de| of)?(?: 6 ?m)?|6 ?m lengths?",
    "lump": "gl|glb|gbl|glob|global|s ?g|suma global|vb|verba|l ?s|lump(?: sum)?|sum",
}
_BETWEEN_KEYS = re.compile(r"[;|\n]|,\s*(?=[A-Za-z])")


@dataclass(frozen=True)
class Key:
    """A key as it is compared: however its sizes and materials were spelt."""

    kind: str
    traits: tuple[str, ...] = ()
    place: str = ""

    def covers(self, item: "Key") -> bool:
        """
        >>> parse_key('pipe:1½"').covers(parse_key("pipe:pvc-sdr26:1-1/2@network"))
        True
        """
        placed = self.place in ("", item.place)
        return self.kind == item.kind and placed and set(self.traits) <= set(item.traits)

    @property
    def precision(self) -> tuple[bool, bool, bool, int]:
        """Of keys that cover one item: a place beats a size, which beats a catalogue."""
        sized = any(trait[0] == "#" for trait in self.traits)
        listed = any(trait[0] != "#" and not material_named(trait) for trait in self.traits)
        return bool(self.place), sized, listed, len(self.traits)


def parse_key(written: str) -> Key:
    """The kind is as written, in lower case, and may not be one of `UNITS_OF_KIND`."""
    what, _, place = written.partition("@")
    kind, *traits = what.split(":")
    named = sorted({_trait(trait) for trait in traits if plain(trait)})
    return Key("_".join(fold(kind).split()), tuple(named), place.strip().casefold())


def split_keys(cell: str) -> tuple[str, ...]:
    """
    >>> split_keys("tank, tower; pipe:1,5")
    ('tank', 'tower', 'pipe:1,5')
    """
    return tuple(filter(None, map(str.strip, _BETWEEN_KEYS.split(cell))))


def write_key(kind: str, *traits: str | None) -> str:
    """
    >>> write_key("reducer", "pvc", "2 × 1 1/2"), write_key("cap", None, "13 mm")
    ('reducer:pvc:2x1-1/2', 'cap:13mm')
    """
    spelt = (re.sub(r"(?<=\d) (?=\d)", "-", trait).replace("×", "x") for trait in traits if trait)
    return ":".join((kind, *(re.sub(r"[\s:@;|]", "", trait) for trait in spelt)))


def unit_named(written: str) -> Unit | None:
    """
    >>> [unit_named(unit) for unit in ("m ³", "c/u", "Gbl", "ML", "pie")]
    ['m3', 'each', 'lump', 'm', None]
    """
    folded = fold(written)
    return next((unit for unit, names in _SPELLINGS.items() if re.fullmatch(names, folded)), None)


def _trait(written: str) -> str:
    sizes = [nominal_mm(part) for part in re.split("[x×]", written.casefold())]
    if all(sizes):
        return "#" + "x".join(f"{size:g}" for size in sizes)
    material = material_named(written)
    return plain(material.name if material else written)
