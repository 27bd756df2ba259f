"""The rule packs that a campaign names: shipped ones by id, and its own by path."""

from dataclasses import replace
from pathlib import Path

from acueducto.campaign.files import FileSpec
from acueducto.campaign.folder import is_pack_path
from acueducto.campaign.inputs import InputFiles
from acueducto.campaign.settings import read_toml_text
from acueducto.core.findings import Finding, InputRefused, problem, setting_problem
from acueducto.words import Text, text
from acueducto_rules import InvalidPack, Pack, Problem, load_pack, parse_pack, shipped_ids
from acueducto_rules.vocabulary import is_water


def design_pack(name: str | None, inputs: InputFiles) -> Pack:
    """The design rules of the pack so named; no rules if none is."""
    return Pack("") if name is None else _part(name, inputs, water=False)


def water_packs(names: tuple[str, ...], inputs: InputFiles) -> tuple[Pack, ...]:
    """The drinking-water rules of each pack so named."""
    packs: list[Pack] = []
    faults: list[Finding] = []
    refused = False  # a missing file is refused with no finding here: the campaign has it
    for name in dict.fromkeys(names):
        try:
            packs.append(_part(name, inputs, water=True))
        except InputRefused as refusal:
            faults += refusal.findings
            refused = True
    if refused:
        raise InputRefused(faults)
    return tuple(packs)


def read_pack(path: Path, name: str) -> Pack:
    """A user's own pack. Its id is its file's name, so it cannot pass for a shipped one."""
    if not path.is_file():
        raise InputRefused([problem("norms.pack", text("rules.no_file"), file=name)])
    try:
        return parse_pack(read_toml_text(path, name), name)
    except InvalidPack as invalid:
        raise InputRefused(
            problem("norms.pack", worded(fault), subject=fault.rule, file=name, row=fault.row)
            for fault in invalid.problems
        ) from invalid


def shipped_pack(name: str) -> Pack:
    try:
        return load_pack(name.lower())
    except InvalidPack as invalid:
        raise InputRefused(problem("norms.pack", worded(p)) for p in invalid.problems) from invalid


def worded(fault: Problem) -> Text:
    words = text(f"rules.problem.{fault.kind}", **fault.values)
    return text("rules.in_rule", rule=fault.rule, fault=words) if fault.rule else words


def _part(name: str, inputs: InputFiles, *, water: bool) -> Pack:
    part = "water" if water else "design"
    if is_pack_path(name):
        pack = read_pack(inputs.get(FileSpec(path=name)).path, name)
    else:
        try:
            pack = shipped_pack(name)
        except InputRefused as refusal:
            faults = (setting_problem(f"norms.{part}", found.text) for found in refusal.findings)
            raise InputRefused(faults) from refusal
    pack = _only(pack, water=water)
    if not pack.rules:
        others = tuple(i for i in shipped_ids() if _only(load_pack(i), water=water).rules)
        words = text(f"rules.no_{part}_rules", name=name, known=others)
        raise InputRefused([setting_problem(f"norms.{part}", words)])
    return pack


def _only(pack: Pack, *, water: bool) -> Pack:
    return replace(pack, rules=tuple(rule for rule in pack.rules if is_water(rule.id) == water))
