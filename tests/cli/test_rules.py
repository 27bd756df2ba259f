import pytest

from acueducto.outputs.pack_listing import list_vocabulary, show_pack
from acueducto.words import LANGUAGES
from acueducto_rules import load_pack, shipped_ids
from support import acueducto


def test_the_list_names_every_pack_and_what_is_not_covered():
    result = acueducto("rules")
    assert result.returncode == 0
    assert all(pack_id in result.stdout for pack_id in (*shipped_ids(), "NTON 09 007-19"))


def test_a_faulty_pack_is_refused(tmp_path):
    (tmp_path / "mine.toml").write_text('format = 1\nextends = "capr"', "utf-8")
    result = acueducto("rules", "mine.toml", cwd=tmp_path, ACUEDUCTO_LANGUAGE="es")
    assert (result.returncode, result.stdout) == (2, "")
    assert "mine.toml, fila 2" in result.stderr


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_rule_is_shown_with_its_source(language):
    for pack in map(load_pack, shipped_ids()):
        shown = "\n".join(show_pack(pack, language))
        assert all(rule.id in shown and rule.source in shown for rule in pack.rules)
    assert any(line.startswith("water.arsenic") for line in list_vocabulary(language))


def test_a_rule_shows_its_conditions_and_evidence():
    shown = "\n".join(show_pack(load_pack("nton-09003-99"), "en"))
    assert "when 30000 < population ≤ 50000: default 170 L/d\n    unverified" in shown
    assert "quoted, but unverified for: recommended_min" in shown
