"""Every stage declared in this package, in an order in which they can run."""

import pkgutil
from functools import cache
from graphlib import TopologicalSorter
from importlib import import_module

from acueducto import stages
from acueducto.stages.stage import READING, Stage


@cache
def all_stages() -> dict[str, Stage]:
    modules = [
        import_module(m.name) for m in pkgutil.iter_modules(stages.__path__, "acueducto.stages.")
    ]
    found = {s.name: s for module in modules for s in vars(module).values() if isinstance(s, Stage)}
    order = TopologicalSorter({name: stage.needs for name, stage in found.items()}).static_order()
    known = [found[name] for name in order if name in found]
    return {s.name: s for s in sorted(known, key=lambda s: s.group not in READING)}


def upstream(name: str) -> set[str]:
    """A stage and all that it follows."""
    return {name}.union(
        *(upstream(need) for need in all_stages()[name].needs if need != "campaign")
    )
