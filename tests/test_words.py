import ast
from string import Formatter

import pytest

from acueducto.words import LANGUAGES, catalogue, has, say
from support import ROOT

WORDS = ROOT / "pipeline" / "acueducto" / "words"
TOPICS = sorted({path.stem for path in WORDS.glob("*/*.toml")})


def placeholders(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


@pytest.mark.parametrize("topic", TOPICS)
def test_every_language_has_the_same_keys_and_placeholders(topic):
    es, en = ({k: placeholders(t) for k, t in catalogue(topic, x).items()} for x in LANGUAGES)
    assert es == en


def worded_calls():
    for path in [*(ROOT / "pipeline").rglob("*.py"), *(ROOT / "assets").rglob("*.py")]:
        for call in ast.walk(ast.parse(path.read_text("utf-8"))):
            named = isinstance(call, ast.Call) and getattr(call.func, "id", "")
            if named in ("text", "say", "invalid") and call.args:
                key = getattr(call.args[0], "value", None)
                if isinstance(key, str):
                    yield f"{path.name}:{call.lineno}", key, {word.arg for word in call.keywords}


def test_every_key_in_the_source_is_worded_and_given_its_values():
    faults = [
        (place, key)
        for place, key, given in worded_calls()
        if not has(key)
        or (None not in given and placeholders(catalogue(key.split(".")[0], "en")[key]) - given)
    ]
    assert faults == []


def test_braces_in_a_users_text_stay_text():
    assert say("finding.waived", "en", reason="{0.__class__}") == "(Waived: {0.__class__})"
