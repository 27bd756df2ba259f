import pytest

from acueducto.core.findings import Finding
from acueducto.costs.budget import Budget
from acueducto.costs.pricing import Item
from acueducto.outputs.page.answers import answers
from acueducto.outputs.page.listing import grouped
from acueducto.outputs.page.sums import panels
from acueducto.system.scheme import Scheme
from acueducto.system.serviceability import WATER_VERDICTS, judge_service
from acueducto.words import Text, catalogue, text
from waterworks import scheme_of

NETWORK = {"network": {"works": True}}


def finding(check, status, subject="", **more):
    return Finding(check, status, text("finding.note"), subject, **more)


def source(verdict, required=(), **lists):
    norm = {"failed": [], "missing": [], "undecided": []} | lists
    return {
        "water": {"verdict": verdict, "norms": {"n": norm}},
        "treatment": {"required": list(required)},
    }


def answer(topic, summary, *findings, norm="n"):
    whole = {"campaign": {"currency": "USD", "norms": {"design": norm}}, **summary}
    rulings = [
        finding("water.verdict", WATER_VERDICTS[s["water"]["verdict"]], name)
        for name, s in summary.get("sources", {}).items()
    ]
    scheme = scheme_of(("m", "pumped", "well", "tank")) if "network" in summary else Scheme()
    service = judge_service([*findings, *rulings], scheme, "network" in summary)
    found = answers(service, whole, Budget(), grouped(findings), "en")
    return {a.topic: a for a in found}.get(topic)


def said(found):
    return " ".join(" ".join(reason.words for reason in found.reasons).split())


@pytest.mark.parametrize(
    ("verdicts", "tone", "headline"),
    [
        ([], "unknown", "Not known yet"),
        (["fit"], "pass", "Yes, in what was tested"),
        (["fit", "fit_with_warnings"], "warn", "Yes, with warnings"),
        (["fit", "unknown"], "unknown", "Not known yet"),
        (["unfit", "unknown"], "fail", "No, unless it is treated"),
        (["unfit", "fit"], "fail", "No, unless it is treated"),
    ],
)
def test_the_worst_source_decides_on_the_water(verdicts, tone, headline):
    sources = {f"s{n}": source(verdict) for n, verdict in enumerate(verdicts)}
    water = answer("water", {"sources": sources})
    assert (water.tone, water.headline) == (tone, headline)


def test_no_waiver_makes_water_fit():
    well = source("unfit", ["arsenic_removal"], failed=["arsenic"])
    waived = finding("water.verdict", "fail", "well", waiver="no other source")
    water = answer("water", {"sources": {"well": well}}, waived)
    assert water.tone == "fail"
    assert "Arsenic" in said(water)
    assert "Boiling or chlorinating does not make it safe" in said(water)
    assert water.reasons[0].finding == 0


def test_boiling_is_not_discouraged_against_germs():
    well = source("unfit", ["chlorination"], failed=["e_coli"])
    assert "Boiling" not in said(answer("water", {"sources": {"well": well}}))


@pytest.mark.parametrize(
    ("summary", "found", "tone", "state"),
    [
        (NETWORK, finding("network.pressure_min", "pass"), "pass", "pass"),
        (NETWORK, finding("water.arsenic", "fail"), "pass", "pass"),
        (NETWORK, finding("pump.npsh", "unknown"), "unknown", "unknown"),
        (NETWORK, finding("source.yield", "unknown"), "unknown", "if_yield"),
        (NETWORK, finding("network.velocity_min", "warn"), "warn", "warn"),
        (NETWORK, finding("network.pressure_min", "fail"), "fail", "fails"),
        (NETWORK, finding("network.pressure_min", "fail", waiver="why"), "warn", "waived"),
        (NETWORK, finding("source.draw", "fail", waiver="why"), "fail", "broken"),
        (NETWORK, finding("network.profile", "fail"), "fail", "broken"),
        (NETWORK, finding("ram.energy", "fail", "ram"), "fail", "broken"),
    ],
)
def test_a_design_is_said_to_work_only_if_it_does(summary, found, tone, state):
    design = answer("design", summary, found)
    assert design.tone == tone
    assert design.headline == catalogue("serviceability", "en")[f"serviceability.works.{state}"]


def test_failures_of_one_kind_make_one_line_that_leads_to_the_worst():
    low = [
        finding("network.pressure_min", "fail", node, value=value, limit=5.0)
        for node, value in (("a", 4.0), ("b", 1.0), ("c", 3.0))
    ]
    (reason,) = answer("design", NETWORK, *low).reasons
    assert reason.words.endswith("(Cases: 3.)")
    assert reason.finding == 1


def test_of_many_failures_those_that_leave_people_dry_come_first():
    lesser = [finding(f"main.check_{n}", "fail") for n in range(9)]
    _, *reasons = answer("design", NETWORK, *lesser, finding("source.draw", "fail")).reasons
    assert reasons[0].finding == 9
    assert [reason.words for reason in reasons[6:]] == ["Other failures: 4."]


def test_a_design_held_against_no_norm_says_so():
    assert "any design norm" in said(answer("design", NETWORK, norm=None))


def test_what_was_not_designed_is_not_asked_about():
    assert answer("design", {}, finding("lab.source", "warn")) is None
    assert answer("cost", {}) is None


def test_a_failure_is_told_even_where_no_pipe_was_designed():
    assert "shorter" in said(answer("study", {}, finding("pump_test.duration", "fail")))


@pytest.mark.parametrize(
    ("total", "unpriced", "headline"),
    [(12345.6, 0, "12 346 USD"), (12345.6, 2, "At least 12 346 USD"), (None, 9, "Not known yet")],
)
def test_a_partial_cost_is_not_given_as_the_cost(total, unpriced, headline):
    cost = answer("cost", {"budget": {"total": total, "unpriced_items": unpriced, "items": 9}})
    assert cost.headline.split() == headline.split()


def test_each_sum_that_lacks_a_price_is_marked():
    def item(chapter, price):
        name = Text("page.cost.total", {"amount": chapter})
        return Item(name, name, name, 2.0, price, "key", name)

    items = (item("a", 50.0), item("b", 100.0), item("b", None), item("c", None))
    (panel,) = panels({}, Budget(items, "USD", tax_percent=10), "en")
    assert [value for _, value in panel.rows] == [
        "100",
        "200 (partial)",
        "no price",
        "30",
        "330 (partial)",
    ]
