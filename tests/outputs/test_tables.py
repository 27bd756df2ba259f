from acueducto.campaign.folder import open_campaign
from acueducto.history.schema import TABLES
from acueducto.stages.evaluation import Evaluation
from support import GEODATA


def test_the_budgets_rows_add_up_to_it_and_null_means_unpriced():
    evaluation = Evaluation(open_campaign(GEODATA / "nuevos-horizontes"))
    rows, budget = evaluation.result("tables").frames["budget_items"], evaluation.result("budget")
    (table,) = (table for table in TABLES if table.name == "budget_items")
    assert list(rows) == [name for name, _, _ in table.own_columns]
    assert round((rows["quantity"] * rows["unit_price"]).sum() - budget.direct, 2) == 0
    assert rows["unit_price"].isna().sum() == len(budget.unpriced) > 0
