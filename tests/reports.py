"""What the tests of the report and of its figures share."""

import math
from dataclasses import fields, is_dataclass
from functools import cache

from acueducto.campaign.folder import open_campaign
from acueducto.outputs.figures.model import Figures
from acueducto.stages.evaluation import Evaluation
from acueducto.stages.graph import all_stages
from support import GEODATA

FUNCTIONS = {"ln": math.log, "log": math.log10, "min": min, "max": max}


def study_of(folder):
    """What the campaign's report is written from, with no figure drawn."""

    def compute(stage, call):

        return Figures() if stage.result_type is Figures else call()

    evaluation, report = Evaluation(open_campaign(folder), compute), all_stages()["report"]
    return report.bind(**{need: evaluation.result(need) for need in report.needs}).args[-1]


@cache
def example_study(name):
    return study_of(GEODATA / name)


def within(value, kind, skip=()):
    """Every instance of `kind` anywhere inside dataclasses, tuples and dicts."""
    if isinstance(value, kind):
        yield value
    elif is_dataclass(value):
        for field in fields(value):
            if field.name not in skip:
                yield from within(getattr(value, field.name), kind, skip)
    elif isinstance(value, tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from within(item, kind, skip)


def worth(node):
    """A formula's value, read as a reviewer with a calculator would read what is printed."""

    def spelt(node):
        parts = [spelt(part) for part in node.parts]
        form = {"brackets": "({})", "fraction": "(({})/({}))", "power": "{}**({})"}
        form["root"] = "(({})**0.5)"
        if node.kind in form:
            return form[node.kind].format(*parts)
        if node.kind == "symbol":
            return {"π": str(math.pi), "e": str(math.e)}[node.words]
        return "".join(parts) or node.words.replace("−", "-").replace("×", "*")

    return eval(spelt(node), dict(FUNCTIONS))
