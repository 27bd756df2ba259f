"""The figures of summary.json that the terminal and the page show, and how they read."""

from typing import Any

from acueducto.materials.pipes import read_label
from acueducto.words import Language, catalogue, has, number, say

_BY_ID = ("sources", "mains", "tanks")


def label_of(key: str, language: Language) -> str | None:
    """None for a figure that is not among the key ones, which `words/*/figures.toml` lists."""
    part, _, rest = key.partition(".")
    subject, _, name = rest.rpartition(".") if part in _BY_ID else ("", "", rest)
    entry = f"figures.{part}.{name}"
    return say(entry, language, id=subject) if has(entry) else None


def key_figures(summary: dict[str, Any], language: Language) -> list[tuple[str, str]]:
    """Label and value, in the catalogue's order, with each source, main and tank kept together."""
    entries = [key.split(".")[1:] for key in catalogue("figures", language)]
    entries = [entry for entry in entries if entry[0] != "data"]  # those are for `check`
    currency = summary.get("campaign", {}).get("currency")
    units = {("budget", "total"): f" {currency}"} if currency else {}
    rows = []
    for part in dict.fromkeys(part for part, _ in entries):
        section = summary.get(part, {})
        for subject, figures in (section if part in _BY_ID else {"": section}).items():
            rows += [
                (
                    say(f"figures.{part}.{name}", language, id=subject),
                    shown(figures[name], language) + units.get((part, name), ""),
                )
                for owner, name in entries
                if owner == part and figures.get(name) is not None
            ]
    return rows


def shown(value: Any, language: Language) -> str:
    if value is None:
        return "—"
    if isinstance(value, int | float) and not isinstance(value, bool):
        return number(value)
    key = f"run.value.{value}"
    return say(key, language) if has(key) else read_label(str(value), language)
