"""What a stage is.

A stage binds and does not compute: it returns a library function with exactly the arguments that
the function needs. Those arguments are all that can change its result, so their hash says whether
a stored result still holds. Its parameters are named after the stages that it follows;
`**results` takes every stage that is not an output.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, TypeAlias, TypeVar, get_args, get_type_hints

from acueducto.core.findings import Finding
from acueducto.core.workings import Given

Group: TypeAlias = Literal[
    "setup",
    "field",
    "validation",
    "terrain",
    "demand",
    "source",
    "design",
    "costs",
    "inspection",
    "outputs",
]
# These read and check; they run on faulty input too, so that every problem is found at once.
READING: tuple[Group, ...] = ("setup", "field", "validation")
_Stated = TypeVar("_Stated")


@dataclass(frozen=True)
class Stage:
    name: str
    group: Group
    description: str
    needs: tuple[str, ...]
    checks: tuple[str, ...]  # the families of its findings; each is an asset check
    result_type: Any
    bind: Callable[..., partial[Any]]
    follows_all: bool = False


@dataclass(frozen=True)
class Validation:
    """The result of a stage that only holds inputs against each other."""

    findings: tuple[Finding, ...] = ()


def stage(
    group: Group, *, checks: tuple[str, ...] = ()
) -> Callable[[Callable[..., partial[Any]]], Stage]:
    def declare(bind: Callable[..., partial[Any]]) -> Stage:
        (result_type,) = get_args(get_type_hints(bind)["return"])
        parameters = inspect.signature(bind).parameters.values()
        needs = tuple(p.name for p in parameters if p.kind is not p.VAR_KEYWORD)
        description = inspect.getdoc(bind) or ""
        follows_all = len(needs) < len(parameters)
        return Stage(
            bind.__name__, group, description, needs, checks, result_type, bind, follows_all
        )

    return declare


def validate(check: Callable[..., tuple[Finding, ...]], /, *inputs: object) -> Validation:
    """For a validation stage to bind: `partial(validate, check_sites, sources, survey)`."""
    return Validation(check(*inputs))


def adopt(stated: _Stated) -> _Stated:
    """For a stage whose result is a part of the campaign, so that only that part is its key."""
    return stated


def findings_of(result: object) -> tuple[Finding, ...]:
    return tuple(getattr(result, "findings", ()))


def givens_of(result: object) -> tuple[Given, ...]:
    """Its own, and those of the mains, tanks or sources that it holds by name."""
    tables = (getattr(result, name, {}) for name in ("by_id", "by_main", "by_source"))
    parts = (result, *(part for table in tables for part in table.values()))
    return tuple(given for part in parts for given in getattr(part, "givens", ()))


def summary_of(result: object) -> dict[str, Any]:
    """The result's part of summary.json, which is also its asset's metadata."""
    summary: dict[str, Any] = getattr(result, "summary", dict)()
    return summary
