"""budget.xlsx: a sheet for each thing that the campaign has, and no file if it has none."""

from dataclasses import dataclass
from pathlib import Path

from acueducto.campaign.outputs import Paper
from acueducto.costs.budget import Budget
from acueducto.costs.environment import Screening
from acueducto.costs.quantities import Takeoff
from acueducto.costs.schedule import Schedule
from acueducto.hydraulics.epanet.steady import Solution
from acueducto.hydraulics.hardy_cross import Balance
from acueducto.hydraulics.network import Network
from acueducto.outputs.workbook.money import budget_sheet, tariff_sheet, unpriced_sheet
from acueducto.outputs.workbook.network import hardy_cross_sheet, nodes_sheet, pipes_sheet
from acueducto.outputs.workbook.page import open_book
from acueducto.outputs.workbook.screening import screening_sheets
from acueducto.outputs.workbook.works import quantities_sheet, schedule_sheet
from acueducto.words import Language, Text, text
from acueducto_rules import Pack


@dataclass(frozen=True)
class Cover:
    name: str
    language: Language
    paper: Paper
    norm: Pack
    currency: str = ""
    synthetic: bool = False
    notices: tuple[Text, ...] = ()  # on whether the water can be drunk and arrives


def write_workbook(
    path: Path,
    cover: Cover,
    budget: Budget,
    takeoff: Takeoff,
    schedule: Schedule,
    screening: Screening,
    network: Network,
    peak: Solution | None,
    static: Solution | None,
    balance: Balance | None,
) -> None:
    if not (budget.items or network.pipes or screening.effects or screening.contingencies):
        return
    with open_book(path, cover.language, cover.name) as book:
        book.paper = cover.paper
        if cover.synthetic:
            book.notices += (text("run.synthetic"),)
        book.notices += cover.notices
        if budget.items:
            budget_sheet(book, budget)
            unpriced_sheet(book, budget)
        if takeoff.runs:
            quantities_sheet(book, takeoff, cover.norm)
        if schedule.tasks:
            schedule_sheet(book, schedule)
        if budget.tariff.lines:
            tariff_sheet(book, budget.tariff, cover.currency)
        screening_sheets(book, screening, cover.currency)
        if network.pipes:
            nodes_sheet(book, network, peak or Solution(False), static or Solution(False))
            pipes_sheet(book, network, peak or Solution(False))
        if balance and balance.tables:
            hardy_cross_sheet(book, balance)
