"""The public surface, as plain data. `tests/data/release-*/surface.json` holds each release's."""

import json
import re
from dataclasses import fields

import pyogrio
import typer

import acueducto
from acueducto.campaign.model import Campaign
from acueducto.cli.main import application
from acueducto.history.schema import TABLES
from acueducto.outputs.review import flattened

_KEYED_BY_DATA = ("network.length_by_pipe_m.", "network.fittings.")


def surface(outputs, checks_page):
    """Each part as a sorted list of names. `outputs` are the examples' folders, by name."""
    from acueducto.cli.console import Exit
    from acueducto_assets.definitions import definitions

    commands = typer.main.get_command(application()).commands
    graph = definitions.resolve_asset_graph()
    parts = {
        "commands": (
            f"{name} {flag}" for name, c in commands.items() for p in c.params for flag in p.opts
        ),
        "exits": (f"{status.name}={status.value}" for status in Exit),
        "keys": _keys(Campaign.model_json_schema()),
        "checks": re.findall(r"`(\w+\.\w+)`", checks_page),
        "api": [
            *acueducto.__all__,
            *(f"Outcome.{field.name}" for field in fields(acueducto.Outcome)),
        ],
        "assets": (key.to_user_string() for key in graph.get_all_asset_keys()),
        "asset_checks": (key.to_user_string() for key in graph.asset_check_keys),
        "triggers": (
            one.name for one in (*definitions.jobs, *definitions.sensors, *definitions.schedules)
        ),
        "warehouse": (f"{t.name}.{name} {kind}" for t in TABLES for name, kind, _ in t.columns),
        "outputs": (f"{name}: {entry}" for name, out in outputs.items() for entry in _output(out)),
    }
    return {part: sorted(set(names)) for part, names in parts.items()}


def _keys(schema):
    def walk(node, path):
        if "$ref" in node:
            node = schema["$defs"][node["$ref"].rpartition("/")[2]]
        for key, inner in node.get("properties", {}).items():
            yield f"{path}{key}"
            yield from walk(inner, f"{path}{key}.")
        for inner in (*node.get("anyOf", ()), *filter(None, [node.get("items")])):
            yield from walk(inner, path)
        yield from (f"{path.rstrip('.')}={value}" for value in node.get("enum", ()))

    return walk(schema, "")


def _output(out):
    yield from (path.name for path in out.iterdir() if path.is_file() and path.name[0] != ".")
    summary = json.loads((out / "summary.json").read_text("utf-8"))
    yield from (key for key, _ in flattened(summary) if not key.startswith(_KEYED_BY_DATA))
    for finding in json.loads((out / "findings.json").read_text("utf-8")):
        yield from (f"finding.{key}" for key in finding)
    for layer, _ in pyogrio.list_layers(out / "design.gpkg"):
        info = pyogrio.read_info(out / "design.gpkg", layer=layer)
        yield from (
            f"{layer}.{n} {kind}" for n, kind in zip(info["fields"], info["ogr_types"], strict=True)
        )
