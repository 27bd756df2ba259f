import shutil

import pytest

from acueducto.campaign.budget import BudgetSettings
from acueducto.costs.budget import draw_up
from acueducto.costs.quantities import Takeoff
from acueducto.costs.tariff import Tariff
from acueducto.ingest.prices.reader import PriceList
from price_lists import price_list, quantity
from support import DATA, GEODATA, copy_of, run_stages

TAKEOFF = Takeoff((quantity("tank@t", "t", each=1), quantity("bedding", m3=4)))
MARKUPS = BudgetSettings(overhead_percent=20, profit_percent=8, tax_percent=19)


def test_published_markups(tmp_path):
    prices = price_list(tmp_path, ",Obra,Glb,1,780792.38")
    budget = draw_up(Takeoff(), prices, Tariff(), MARKUPS, "USD")
    assert round(budget.total, 2) == 1_189_302.95
    assert budget.direct + budget.overhead + budget.profit + budget.tax == pytest.approx(
        budget.total
    )
    assert budget.findings == ()


def test_with_no_prices_the_total_is_unknown_and_the_design_is_not_blamed():
    budget = draw_up(TAKEOFF, PriceList(), Tariff(), MARKUPS, "")
    figures = budget.summary()["budget"]
    assert (figures["total"], figures["unpriced_items"]) == (None, 2)
    assert budget.findings == ()


def test_a_partial_total_names_what_it_lacks(tmp_path):
    prices = price_list(tmp_path, "tank,,,,100", ",Cerco,m,52,")
    budget = draw_up(TAKEOFF, prices, Tariff(), BudgetSettings(), "")
    (finding,) = budget.findings
    assert (budget.total, finding.status, finding.value) == (100, "unknown", 2)
    assert '"bedding", "Cerco"' in finding.message("en")


@pytest.mark.parametrize("name", ["nuevos-horizontes", "nuevos-horizontes-streets"])
def test_the_published_budget_reads_as_it_is_and_nothing_is_added_to_it(tmp_path, name):
    folder = copy_of(name, tmp_path)
    shutil.copy(DATA / "field-files" / "presupuesto.csv", folder / "precios.csv")
    budget = run_stages(folder, "budget")["budget"]
    assert round(budget.total) == 2_155_408
    assert "budget.replaced" in {finding.check for finding in budget.findings}


def test_the_street_layout_costs_about_what_the_study_found_for_the_same_streets():
    budget = run_stages(GEODATA / "nuevos-horizontes-streets", "budget")["budget"]
    assert budget.total == pytest.approx(2_155_408, rel=0.05)
    assert "treatment:arsenic_removal@pozo" in {item.key for item in budget.unpriced}
    assert "budget.counted_twice" not in {finding.check for finding in budget.findings}


@pytest.mark.parametrize(("listed", "warned"), [("USD", True), ("NIO", False), ("C$", False)])
def test_prices_headed_with_another_currency_are_told(tmp_path, listed, warned):
    prices = price_list(tmp_path, "Obra,1,5.50", header=f"Concepto,Cantidad,Precio ({listed})")
    findings = draw_up(Takeoff(), prices, Tariff(), MARKUPS, "NIO").findings
    assert [finding.check for finding in findings] == ["budget.currency"] * warned
