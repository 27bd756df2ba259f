import pytest

from acueducto.campaign.packs import read_pack
from acueducto.core.findings import InputRefused
from acueducto.words import LANGUAGES
from acueducto_rules import InvalidPack, load_pack, parse_pack

NTON = 'format = 1\nextends = "nton-09001-99"\n'


def extended(rule, head=NTON):
    return parse_pack(f"{head}[[rules]]\n{rule}", "mine.toml")


def test_a_users_limit_replaces_the_inherited_one_and_no_other():
    pack = extended('id = "water.arsenic"\nunit = "ug/l"\nmax = 5')
    (arsenic,) = (rule for rule in pack.rules if rule.id == "water.arsenic")
    assert (arsenic.max, arsenic.unit, arsenic.norm) == (5, "µg/L", "mine.toml")
    assert arsenic.evidence == "unverified"
    assert pack.limit("water.lead").norm == "nton-09001-99"


def test_a_users_general_rule_beats_a_more_specific_inherited_one():
    pack = extended('id = "demand.per_capita"\nunit = "L/d"\nvalue = 80')
    assert pack.default("demand.per_capita", service_level="standpost").value == 80
    assert pack.limit("demand.per_capita", service_level="standpost").max == 40


def test_a_users_conditional_rule_wins_only_where_it_applies():
    head = 'format = 1\nextends = "inen-cpe5-9.2"\n'
    pack = extended(
        'id = "demand.per_capita"\nunit = "L/d"\nvalue = 70\nwhen.region = "costa"', head
    )
    facts = {"service_level": "IIa", "climate": "warm"}
    assert pack.default("demand.per_capita", region="costa", **facts).value == 70
    assert pack.default("demand.per_capita", region="sierra", **facts).value == 85


def test_an_inherited_default_stays_inside_the_users_limit():
    rule = extended('id = "demand.losses"\nunit = "%"\nmax = 15').default("demand.losses")
    assert (rule.value, rule.norm) == (15, "mine.toml")


def test_a_users_required_set_replaces_the_inherited_one():
    pack = extended('id = "water.required"\nparameters = ["arsenic"]')
    assert [rule.parameters for rule in pack.rules if rule.parameters] == [("arsenic",)]


LEAD = 'id = "water.lead"\nunit = "mg/L"\n'
HAZEN = 'id = "pipe.hazen_c"\nvalue = 140\n'
FAULTS = [  # the rule starts on row 4
    ('id = "water.arsenico"\nunit = "mg/L"\nmax = 1', 4, "Did you mean water.arsenic?"),
    ('id = "zzz"\nmax = 1', 4, "--vocabulary"),
    ("max = 1", 3, "id is required"),
    ("id = 3\nmax = 1", 4, "is not text"),
    (LEAD + "maxi = 1", 6, "Did you mean max?"),
    (LEAD + "zzz = 1", 6, "unknown key zzz"),
    (LEAD, 4, "states nothing"),
    (LEAD + 'max = "0,01"', 6, "not a usable number"),
    (LEAD + "max = nan", 6, "not a usable number"),
    (LEAD + "max = true", 6, "not a usable number"),
    (LEAD + "max = -1", 6, "is negative"),
    (LEAD + "max = 0,01", 6, "not valid TOML"),
    (LEAD + "min = 2\nmax = 1", 6, "min = 2 is over max = 1"),
    (LEAD + "value = 1", 6, "nothing reads value"),
    (LEAD + 'max = 1\nseverity = "grave"', 7, "warn, fail"),
    (LEAD + 'max = 1\nevidence = "quoted"', 7, "Add source"),
    (LEAD + 'max = 1\nunverified = ["min"]', 7, "min is not allowed"),
    (LEAD + 'max = 1\nunverified = "max"', 7, "not a list of names"),
    (LEAD + "rows = 3", 6, "list of tables"),
    (LEAD + "rows = [\n  { max = 1 },\n  { max = 2 },\n]", 8, "an earlier rule"),
    ('id = "network.pressure_min"\nunit = "psi"\nmin = 7', 5, "cannot be in psi"),
    ('id = "network.pressure_min"\nmin = 7', 3, "unit is missing"),
    ('id = "network.pressure_min"\nunit = "m"\nmax = 7', 6, "nothing reads max"),
    ('id = "water.nitrate"\nunit = "mg/L"\nmax = 10', 5, "mg/L as NO3, mg/L as N"),
    ('id = "water.required"\nparameters = ["turbidty"]', 5, "Did you mean turbidity?"),
    ('id = "pipe.hazen_c"\nvalue = 0', 5, "over zero"),
    (HAZEN + 'when = { materials = "pvc" }', 6, "Did you mean material?"),
    (HAZEN + 'when = { climate = "warm" }', 6, "It can depend on: material"),
    (HAZEN + 'when = { material = "PVC" }', 6, "Did you mean pvc?"),
    (HAZEN + 'when = "pvc"', 6, "table of conditions"),
    ('id = "well.column"\nunit = "mm"\nvalue = 75\nwhen = { flow_lps = 3 }', 7, "needs a range"),
]


def refusal(tmp_path, source):
    path = tmp_path / "mine.toml"
    path.write_text(source, "utf-8")
    with pytest.raises(InputRefused) as refused:
        read_pack(path, "mine.toml")
    return refused.value.findings


@pytest.mark.parametrize(("rule", "row", "words"), FAULTS)
def test_a_fault_is_told_with_its_row_and_remedy(tmp_path, rule, row, words):
    (finding,) = refusal(tmp_path, f"{NTON}[[rules]]\n{rule}\n")
    assert (finding.file, finding.row) == ("mine.toml", row)
    assert words in finding.message("en")
    assert len({finding.message(language) for language in LANGUAGES}) == len(LANGUAGES)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("", "format = 1"),
        ("format = 2\nnovelty = 1", "Upgrade"),
        ('format = 1\nextends = "nton-09001"', "Did you mean nton-09001-99?"),
        ('format = 1\nextends = "../other.toml"', "only a shipped one"),
        ("format = 1\n[rules]\nid = 'x'", "[[rules]]"),
        ("format = 1\n[[rule]]\nid = 'x'", "Did you mean rules?"),
    ],
)
def test_a_fault_in_the_head_of_a_pack(tmp_path, source, words):
    (finding,) = refusal(tmp_path, source)
    assert words in finding.message("en")
    assert finding.message("es")


def test_every_fault_is_found_at_once(tmp_path):
    rows = '  { id = "water.led", max = 1 },\n  { id = "water.iron", max = -1 },'
    source = f'format = 1\ntitel = "x"\n[[rules]]\nunit = "mg/L"\nrows = [\n{rows}\n]'
    assert [finding.row for finding in refusal(tmp_path, source)] == [2, 6, 7]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_a_pack_saved_by_notepad(tmp_path, encoding):
    source = (
        'format = 1\ntitle = "Alcaldía"\n[[rules]]\nid = "water.lead"\nunit = "µg/L"\nmax = 5\n'
    )
    path = tmp_path / "mine.toml"
    path.write_bytes(source.replace("\n", "\r\n").encode(encoding))
    pack = read_pack(path, "mine.toml")
    assert (pack.title, pack.limit("water.lead").unit) == ("Alcaldía", "µg/L")


def test_an_id_is_never_a_path():
    with pytest.raises(InvalidPack):
        load_pack("../vocabulary")
