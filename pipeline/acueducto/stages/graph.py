"""Every stage declared in this package, in an order in which they can run."""

import pkgutil
from dataclasses import replace
from functools import cache
from graphlib import TopologicalSorter
from importlib import import_module

from acueducto import stages
from acueducto.stages.stage import READING, Stage

CAMPAIGN = "campaign"  # the opened folder, which every stage may follow


@cache
def all_stages() -> dict[str, Stage]:
    names = (found.name for found in pkgutil.iter_modules(stages.__path__, "acueducto.stages."))
    declared = [s for n in names for s in vars(import_module(n)).values() if isinstance(s, Stage)]
    results = tuple(stage.name for stage in declared if stage.group != "outputs")
    by_name = {
        s.name: replace(s, needs=tuple(dict.fromkeys(s.needs + results))) if s.follows_all else s
        for s in declared
    }
    order = TopologicalSorter({name: s.needs for name, s in by_name.items()}).static_order()
    ordered = [by_name[name] for name in order if name in by_name]
    return {s.name: s for s in sorted(ordered, key=lambda s: s.group not in READING)}


@cache
def upstream(name: str) -> frozenset[str]:
    """A stage and all that it follows."""
    needs = (need for need in all_stages()[name].needs if need != CAMPAIGN)
    return frozenset({name}).union(*map(upstream, needs))
