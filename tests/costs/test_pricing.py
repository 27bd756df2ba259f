import pytest

from acueducto.costs.pricing import price_items
from price_lists import price_list, quantity

PIPE = quantity("pipe:pvc-sdr26:1-1/2", material="pvc", m=99.09, length=18, each=18)
STATED_PIPE = quantity("pipe:pvc-sdr26:3", price=9, material="pvc", m=10, length=2, each=2)
TANK = quantity("tank@t", "t", each=1, lump=1, m3=30)
TOWER = quantity("tower@t", "t", price=100, m=8, each=1, lump=1)


@pytest.fixture
def priced(tmp_path):
    def amounts(quantities, *rows):
        prices = price_list(tmp_path, *rows)
        assert not any(finding.blocking for finding in prices.findings)
        items, findings = price_items(quantities, prices.rows)
        shown = ["included" if item.included else item.amount for item in items]
        return shown, [(finding.check, finding.row) for finding in findings]

    return amounts


@pytest.mark.parametrize(
    "key", ["pipe:pvc-sdr26:1-1/2", "PIPE:PVC SDR-26:1½", "pipe:1.5", "pipe:pvc"]
)
def test_a_key_may_be_spelt_loosely_or_say_less(priced, key):
    assert priced([PIPE], f"{key},,m,,2") == ([198.18], [])


@pytest.mark.parametrize("key", ["pipe:pvc-sdr17:1-1/2", "pipe:38mm", "pipe:hg"])
def test_another_class_size_or_material_prices_nothing(priced, key):
    assert priced([PIPE], f"{key},,m,,2") == ([None], [])


def test_the_most_precise_key_wins_whatever_the_order(priced):
    valves = [quantity(f"gate_valve:pvc:{size}", place, each=1) for size, place in
              (("2", "network"), ("3", "network"), ("4", "network"), ("2", "Línea"))]  # fmt: skip
    rows = [
        "gate_valve,,,,1",
        "gate_valve:2,,,,2",
        "gate_valve:pvc:3,,,,3",
        "gate_valve@línea,,,,4",
    ]
    assert priced(valves, *rows) == priced(valves, *reversed(rows)) == ([2, 3, 1, 4], [])


def test_the_unit_of_the_price_chooses_the_measure(priced):
    rows = ("pipe,,tubo,,10", "tank,,m³,,5", "tower,,Glb,,700")
    assert priced([PIPE, TANK, TOWER], *rows) == ([180, 150, 700], [])


def test_the_list_beats_the_campaign_and_says_so(priced):
    assert priced([STATED_PIPE], "cap,,,,1") == ([90], [])
    assert priced([STATED_PIPE], "pipe:3,,m,,11") == ([110], [("budget.price", 2)])


def test_zero_is_a_price_and_blank_is_none(priced):
    assert priced([PIPE, TANK], "pipe,,m,,0", "tank,,c/u,,") == ([0, None], [])


def test_an_uncounted_item_does_not_take_the_price_of_one(priced):
    uncounted = quantity("connection", lump=1)
    assert priced([uncounted], "connection,,,,90") == ([None], [("budget.price", 2)])


def test_an_own_item_pays_for_what_it_includes(priced):
    row = ",Tanque sobre torre,Glb,1,5000,tank; tower"
    assert priced([TANK, TOWER], "tank,,,,1", row) == (["included", "included", 5000], [])


@pytest.mark.parametrize(
    ("includes", "findings"), [("tank", [("budget.counted_twice", 2)]), ("tank; nada", [])]
)
def test_what_seems_paid_twice_is_told_until_the_user_denies_it(priced, includes, findings):
    row = f",Tanque sobre torre,Glb,1,5000,{includes}"
    assert priced([TANK, TOWER], row) == (["included", 800, 5000], findings)


def test_a_keyless_budget_stands_in_for_what_it_describes(priced):
    rows = (",Tubería PVC 1½ pulg SDR 26,m,120,2", ",Tanque elevado,Glb,1,5000")
    amounts, findings = priced([PIPE, STATED_PIPE, TANK, TOWER], *rows)
    assert amounts == ["included", None, "included", "included", 240, 5000]
    assert findings == [("budget.replaced", 2)]


def test_keyless_prices_are_matched_by_description_and_reported(priced):
    rows = (",Tubería PVC 1½ pulg SDR 26,m,,2", ",Tubería PVC 1½ pulg SDR 17,m,,3")
    assert priced([PIPE], *rows) == ([198.18], [("budget.guessed", 2)])


def test_of_two_descriptions_that_fit_alike_neither_is_used(priced):
    rows = (",Excavación en tierra,m3,,80", ",Excavación en roca,m3,,400")
    amounts, findings = priced([quantity("excavation", m3=10, m=12)], *rows)
    assert amounts == [None]
    assert ("budget.price", 2) in findings


def test_a_quantity_beside_a_key_is_not_counted(priced):
    assert priced([PIPE], "pipe,,m,500,2") == ([198.18], [("budget.ignored", 2)])


@pytest.mark.parametrize("key", ["pipe@main", "tank", "tower@t"])
def test_the_price_of_a_work_that_is_not_built_is_reported(priced, key):
    assert priced([PIPE], f"{key},,,,2") == ([None], [("budget.unused_price", 2)])


def test_one_price_for_several_treatment_units_warns_and_its_remedy_pays_once(priced):
    units = [quantity(f"treatment:{name}@rio", "rio", each=2, lump=1) for name in ("a", "b")]
    assert priced(units, "treatment,,global,,100") == ([100, 100], [("budget.price", 2)])
    amounts, findings = priced(units, ",Planta,global,1,100,treatment")
    assert (amounts, findings) == (["included", "included", 100], [])
