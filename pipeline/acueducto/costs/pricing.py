"""Which row of the price list, if any, pays for each quantity, so that none is paid twice."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from acueducto.core.findings import Finding, some
from acueducto.costs.quantities import Quantity
from acueducto.ingest.prices.keys import UNITS_OF_KIND, Key, Unit, unit_named
from acueducto.ingest.prices.reader import PriceRow
from acueducto.words import Text, text

_WHOLE_WORKS = ("tank", "tower", "pump", "ram", "intake")


@dataclass(frozen=True)
class Item:
    chapter: Text
    description: Text
    unit: Text
    quantity: float
    unit_price: float | None
    source: Text  # of the price, or why there is none
    key: str = ""  # of an item taken off the design
    code: str = ""  # the user's, of an own item
    included: bool = False  # one of the user's own items pays for it

    @property
    def amount(self) -> float | None:
        return None if self.unit_price is None else self.quantity * self.unit_price

    @property
    def unpriced(self) -> bool:
        return self.unit_price is None and not self.included


def verbatim(words: str) -> Text:
    """The user's own words, where a Text is wanted."""
    return text("budget.verbatim", words=words)


def unit_label(unit: Unit) -> Text:
    return text(f"budget.unit.{unit}")


def own_chapter(row: PriceRow) -> Text:
    return verbatim(row.chapter) if row.chapter else text("budget.chapter.own")


def unit_of(row: PriceRow, kind: str) -> Unit:
    return unit_named(row.unit) or UNITS_OF_KIND[kind][0]


def closest(
    item: Key, rows: Iterable[PriceRow], keys_of: Callable[[PriceRow], Iterable[Key]]
) -> list[PriceRow]:
    """The rows whose key names the item most precisely."""
    named = [(k.precision, row) for row in rows for k in keys_of(row) if k.covers(item)]
    best = max((precision for precision, _ in named), default=None)
    return [row for precision, row in named if precision == best]


def rows_for(item: Key, rows: Sequence[PriceRow]) -> list[PriceRow]:
    """The rows that give an item a rate: by key, or failing that by description."""
    by_key = closest(item, rows, lambda row: row.keys)
    return by_key or closest(item, (r for r in rows if not r.own), lambda row: row.described[:1])


def payers_of(item: Key, rows: Sequence[PriceRow]) -> list[PriceRow]:
    """The own items that include it. A list with no keys at all is a budget in its own right,
    and there a description is enough."""
    if _has_keys(rows):
        return closest(item, rows, lambda row: row.includes)
    return closest(item, (row for row in rows if row.quantity), lambda row: row.described)


def _has_keys(rows: Sequence[PriceRow]) -> bool:
    return any(row.keys or row.includes for row in rows)


def price_items(
    quantities: Sequence[Quantity], rows: Sequence[PriceRow]
) -> tuple[tuple[Item, ...], tuple[Finding, ...]]:
    """The design's items and then the user's own, with whatever is doubtful in their pricing."""
    if not _has_keys(rows):
        # Its pipe stands for all the pipe, even where the design has chosen other sizes.
        measured = {q.full_key.kind for q in quantities if payers_of(q.full_key, rows)} & {"pipe"}
        quantities = [
            replace(q, stated_price=None) if q.full_key.kind in measured else q for q in quantities
        ]
    priced = [_priced(quantity, rows) for quantity in quantities]
    items = [item for item, _ in priced] + [_own(row) for row in rows if row.own]
    findings = [finding for _, found in priced for finding in found]
    findings += _overlaps(quantities, items, rows)
    findings += _unused(quantities, rows)
    findings += _multiplied(quantities, items, rows)
    return tuple(items), tuple(findings)


def _priced(quantity: Quantity, rows: Sequence[PriceRow]) -> tuple[Item, list[Finding]]:
    key, usual = quantity.full_key, quantity.usual_unit
    item = Item(
        quantity.chapter,
        quantity.description,
        unit_label(usual),
        round(quantity.measures[usual], 2),
        None,
        text("budget.source.unpriced"),
        quantity.key,
    )
    if payers := payers_of(key, rows):
        source = text("budget.source.included", row=payers[0].row)
        return replace(item, source=source, included=True), []
    stated = quantity.stated_price
    if stated is not None:
        item = replace(item, unit_price=stated, source=text("budget.source.campaign"))
    offers = rows_for(key, [row for row in rows if row.price is not None])
    if not offers:
        return item, []
    row, unit = offers[0], unit_of(offers[0], key.kind)
    about: dict[str, Text | str] = {"item": quantity.description, "name": quantity.key}
    if len({(offer.price, unit_of(offer, key.kind)) for offer in offers}) > 1:
        words = text("prices.rivals", rows=some(str(offer.row) for offer in offers), **about)
        return item, [row.finding("budget.price", "warn", words)]
    if unit not in quantity.measures:
        words = text("prices.unmeasured", unit=unit_label(unit), **about)
        return item, [row.finding("budget.price", "warn", words)]
    findings = []
    if unit == usual and stated is not None and stated != row.price:
        words = text("prices.two_prices", listed=row.price or 0.0, stated=stated, **about)
        findings.append(row.finding("budget.price", "warn", words))
    item = replace(
        item,
        unit=unit_label("length" if (key.kind, unit) == ("pipe", "each") else unit),
        quantity=round(quantity.measures[unit], 2),
        unit_price=row.price,
        source=text(f"budget.source.{'list' if row.keys else 'described'}", row=row.row),
    )
    return item, findings


def _multiplied(
    quantities: Sequence[Quantity], items: Sequence[Item], rows: Sequence[PriceRow]
) -> Iterator[Finding]:
    """A price meant for a whole treatment may fall on each of a plant's units, or of their beds."""
    offered = [row for row in rows if row.price is not None]
    paid: dict[tuple[PriceRow, str], float] = {}
    for quantity, item in zip(quantities, items, strict=False):
        if quantity.full_key.kind == "treatment" and item.amount is not None:
            for row in rows_for(quantity.full_key, offered)[:1]:
                paid[row, quantity.place] = paid.get((row, quantity.place), 0.0) + item.quantity
    for (row, place), times in paid.items():
        if times > 1:
            words = text("prices.multiplied", times=times, place=place)
            yield row.finding("budget.price", "warn", words)


def _own(row: PriceRow) -> Item:
    source = "unpriced" if row.price is None else "own"
    return Item(
        own_chapter(row),
        verbatim(row.description),
        verbatim(row.unit),
        row.quantity or 0.0,
        row.price,
        text(f"budget.source.{source}", row=row.row),
        code=row.code,
    )


def _unused(quantities: Sequence[Quantity], rows: Sequence[PriceRow]) -> Iterator[Finding]:
    """A list may price more sizes than a design needs, but hardly a work that it does not have."""
    built = [quantity.full_key for quantity in quantities]
    for row in rows:
        keys = row.keys or (() if row.own else row.described[:1])
        meant = [
            k for k in keys if k.kind in _WHOLE_WORKS or (k.place and k.kind != "hypochlorite")
        ]
        if row.price and meant and not any(key.covers(item) for key in keys for item in built):
            words = text("prices.prices_nothing", item=row.description or meant[0].kind)
            yield row.finding("budget.unused_price", "warn", words)


def _overlaps(
    quantities: Sequence[Quantity], items: Sequence[Item], rows: Sequence[PriceRow]
) -> Iterator[Finding]:
    """Tells of each row that was matched by its words, or may be paid for twice."""
    keyed = [(q.full_key, item) for q, item in zip(quantities, items, strict=False)]
    guessed, replaced, ignored = [], [], []
    for row in rows:
        names = row.keys or row.described
        alike = [item for key, item in keyed if any(name.covers(key) for name in names)]
        if row.keys:
            ignored += [row] if row.quantity is not None and alike else []
        elif not row.own:
            guessed += [row] if alike else []
        elif row.quantity and row.price:
            replaced += [row] if alike and not _has_keys(rows) else []
            if paid := [item.key for item in alike if item.unit_price]:
                words = text("prices.twice", item=row.description, keys=some(dict.fromkeys(paid)))
                yield row.finding("budget.counted_twice", "warn", words)
    for name, found in (("guessed", guessed), ("replaced", replaced), ("ignored", ignored)):
        if found:
            words = text(f"prices.{name}", rows=some((str(row.row) for row in found), 30))
            yield found[0].finding(f"budget.{name}", "warn", words)
