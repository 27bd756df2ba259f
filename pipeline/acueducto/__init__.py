"""Village water systems, from field files to a checked design.

The names in `__all__` are the Python API, and keep working from one release to the next.
Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from acueducto.api import Outcome, check_campaign, run_campaign

__all__ = ["Outcome", "check_campaign", "run_campaign"]


def __getattr__(name: str) -> Any:
    # On first use, so that `acueducto --help` does not load the numerical libraries.
    if name in __all__:
        return getattr(import_module("acueducto.api"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
