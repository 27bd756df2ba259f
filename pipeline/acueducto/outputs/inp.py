"""network.inp: the design at one instant, for EPANET 2.2 and later."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from acueducto.hydraulics.epanet.names import in_ascii
from acueducto.hydraulics.epanet.text import draft
from acueducto.hydraulics.friction import Friction
from acueducto.hydraulics.network import Network

TITLE_LENGTH = 79  # all that EPANET keeps


def write_inp(
    path: Path,
    network: Network,
    heads_m: Mapping[str, float],
    demands_m3s: Mapping[str, float],
    friction: Friction,
    title: str,
) -> None:
    """Tanks are written as reservoirs at `heads_m`. Every pipe needs its size."""
    inp = draft(network, heads_m, demands_m3s, friction)
    titled = replace(inp, sections=inp.sections | {"TITLE": [title_line(title)]})
    lines = (line.rstrip() for line in titled.text().split("\n"))
    path.write_text("\n".join(lines), encoding="ascii", newline="\r\n")


def title_line(title: str) -> str:
    r"""One line that EPANET cannot take for a section or a comment, the same in any code page.

    >>> title_line("[END]\nEl Jícaro")
    '- [END] El Jicaro'
    """
    line = " ".join("".join(c if c.isprintable() else " " for c in in_ascii(title)).split())
    return (f"- {line}" if line.startswith(("[", '"', ";")) else line)[:TITLE_LENGTH]
