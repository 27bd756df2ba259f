"""The text of campaign.toml turned into the model, with every fault in it found at once."""

import codecs
import re
import tomllib
from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from acueducto.campaign.model import Campaign
from acueducto.campaign.syntax import syntax_problem
from acueducto.core.findings import Finding, InputRefused, problem, setting_problem
from acueducto.words import Text, has, text

_MAX_BYTES = 5_000_000
_STAND_INS = {"format": 1, "name": "?"}
_Place = tuple[str | int, ...]
_Counts = dict[int, list[int]]  # by a list's id: where in the file each remaining item stood


def read_toml_text(path: Path, name: str) -> str:
    """A TOML file as Notepad may have saved it: UTF-8 or UTF-16, with a BOM, or cp1252."""
    try:
        with path.open("rb") as stream:
            raw = stream.read(_MAX_BYTES + 1)
    except OSError as error:
        words = text("campaign.unreadable", name=name, why=str(error))
        raise InputRefused([problem("campaign.file", words, file=name)]) from error
    if len(raw) > _MAX_BYTES:
        words = text("campaign.too_large", megabytes=_MAX_BYTES // 10**6)
        raise InputRefused([problem("campaign.file", words, file=name)])
    wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        decoded = raw.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        decoded = raw.decode("cp1252", errors="replace")
    return re.sub(r"\r\n?", "\n", decoded)


def parse_settings(source: str) -> tuple[Campaign, tuple[Finding, ...], bool]:
    """The settings, their faults, and whether they are whole.

    Each faulty key is mended or dropped and the rest is validated again, so that the field files
    can still be read and their faults reported in the same run.
    """
    data = _parsed(source)
    findings: list[Finding] = []
    dropped: list[str] = []
    guessed: set[str] = set()
    counts: _Counts = {}
    while True:
        try:
            return Campaign.model_validate(data), tuple(findings), not dropped
        except ValidationError as invalid:
            # Unknown keys first: a misspelt key is also the cause of a missing one.
            error = min(
                invalid.errors(), key=lambda e: (e["type"] != "extra_forbidden", -len(e["loc"]))
            )
        place = _place_in(data, error["loc"])
        missing = error["type"] == "missing"
        key = _dotted(data, (*place, error["loc"][-1]) if missing else place, counts)
        unknown = error["type"] == "extra_forbidden" and key not in guessed
        near, advice = _meant(place, _at(data, place[:-1])) if unknown else (None, None)
        # What salvage itself took away, or guessed wrongly, is no new fault.
        taken = any(f"{gone}.".startswith(f"{key}.") for gone in dropped)
        misread = any(re.fullmatch(rf"{re.escape(guess)}(\.\d+)?", key) for guess in guessed)
        if not misread and not (taken and (missing or error["type"] == "worded")):
            findings.append(setting_problem(key, advice or _worded(error)))
        if key in _STAND_INS:
            data[key] = _STAND_INS[key]
            continue
        if not place:
            raise InputRefused(findings)
        parent = _at(data, place[:-1])
        # A file or a table that goes unread would mislead the cross-checks as a dropped key does.
        if not unknown or (not near and (place[0] == "files" or _headers_for(place))):
            dropped.append(_dotted(data, place, counts))
        if isinstance(parent, list):
            _counts_of(parent, counts).pop(int(place[-1]))
        value = parent.pop(place[-1])
        if near:
            parent[near] = value
            guessed.add(_dotted(data, (*place[:-1], near), counts))


def _parsed(source: str) -> dict[str, Any]:
    try:
        data = tomllib.loads(source)
    except (ValueError, RecursionError) as error:  # also endless digits, or endless brackets
        raise InputRefused([syntax_problem(source, error)]) from error
    if isinstance(data.get("format"), int) and data["format"] > 1:
        raise InputRefused(
            [setting_problem("format", text("campaign.newer", found=data["format"]))]
        )
    return data


def _place_in(data: Any, location: _Place) -> _Place:
    """The steps of pydantic's location that exist in the file: it adds its own for unions."""
    place = []
    for step in location:
        listed = isinstance(data, list) and isinstance(step, int) and step < len(data)
        if listed or (isinstance(data, dict) and step in data):
            place.append(step)
            data = data[step]
    return tuple(place)


def _at(data: Any, place: _Place) -> Any:
    for step in place:
        data = data[step]
    return data


def _counts_of(items: list[Any], counts: _Counts) -> list[int]:
    return counts.setdefault(id(items), list(range(1, len(items) + 1)))


def _dotted(data: Any, place: _Place, counts: _Counts) -> str:
    """`mains.impulsion.sections.2.size`: a list item goes by its id, else by its count from 1."""
    steps = []
    for depth, step in enumerate(place):
        if isinstance(step, str):
            steps.append(step)
            continue
        items = _at(data, place[:depth])
        name = items[step].get("id") if isinstance(items[step], dict) else None
        usable = type(name) in (str, int) and str(name).strip()
        steps.append(usable or str(_counts_of(items, counts)[step]))
    return ".".join(steps)


def _meant(place: _Place, stated: dict[str, Any]) -> tuple[str | None, Text]:
    """For an unknown key: the key that it misspells, if any, and what to tell the user."""
    known, headers = _keys_under(place[:-1]), _headers_for(place)
    free = [name for name in known if name not in stated]
    # A key that is right elsewhere is taken for a misspelling only if it is very close to one.
    close = get_close_matches(str(place[-1]).lower(), free, n=1, cutoff=0.8 if headers else 0.6)
    if close:
        return close[0], text("campaign.unknown_key_near", near=close[0])
    if headers:
        return None, text("campaign.misplaced_key", headers=" / ".join(headers))
    return None, text("campaign.unknown_key", known=", ".join(known))


def _headers_for(place: _Place) -> list[str]:
    """The other top-level tables that have this key, each as it is headed in the file."""
    if sum(isinstance(step, str) for step in place) > 2:
        return []
    return [
        f"[[{name}]]" if get_origin(field.annotation) is tuple else f"[{name}]"
        for name, field in Campaign.model_fields.items()
        if name != place[0] and place[-1] in _keys_under((name,))
    ]


def _keys_under(place: _Place) -> list[str]:
    models: list[type[BaseModel]] = [Campaign]
    for step in place:
        fields = [f for m in models for name, f in m.model_fields.items() if name == step]
        if fields:
            models = [model for field in fields for model in _models_in(field.annotation)]
    known = (f.alias or name for model in models for name, f in model.model_fields.items())
    return list(dict.fromkeys(known))


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _worded(error: ErrorDetails) -> Text:
    kind, context = error["type"], error.get("ctx", {})
    if kind == "worded":
        words: Text = context["words"]
        return words
    found = repr(error["input"])[:60]
    if has(f"campaign.invalid.{kind}"):
        bounds = {name: v if isinstance(v, float) else str(v) for name, v in context.items()}
        if "expected" in bounds:
            bounds["expected"] = str(bounds["expected"]).replace(" or ", ", ")
        return text(f"campaign.invalid.{kind}", found=found, **bounds)
    return text("campaign.invalid.other", found=found, why=error["msg"])
