"""The count of valves and fittings, which mains and the network share."""

from collections import Counter
from collections.abc import Iterable, Iterator

from acueducto.materials.fittings import Fitting
from acueducto.outputs.report.blocks import Table, Words, fixed, table, text_column
from acueducto.words import text


def fittings_table(subject: Words, fittings: Iterable[Fitting]) -> Iterator[Table]:
    counts: Counter[str] = Counter()
    for fitting in fittings:
        counts[fitting.kind] += fitting.count
    return table(
        text("report.caption.fittings", subject=subject),
        (text_column("fitting"), text_column("count", 1.2)),
        (
            (text(f"materials.fitting.{kind}"), fixed(count, 0))
            for kind, count in counts.most_common()
        ),
    )
