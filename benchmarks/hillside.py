"""Hillside villages of 150 and 2,000 houses with every deliverable, beside a flat one of 150."""

from benchmarks.measure import acueducto, best_of_three, heading, row


def main(scratch):
    flat, hill, large = scratch / "flat", scratch / "hill", scratch / "large"
    acueducto("demo", flat, "--seed", 1)
    acueducto("demo", hill, "--seed", 1, "--hillside")
    acueducto("demo", large, "--seed", 1, "--hillside", "--households", 2000)
    on_flat, on_hill = best_of_three(
        lambda turn: acueducto("run", flat, home=scratch / f"flat-{turn}"),
        lambda turn: acueducto("run", hill, home=scratch / f"hill-{turn}"),
    )
    heading("Village", "Cost", "Ratio")
    row("150 houses, flat", on_flat, "")
    row("150 houses, hillside", on_hill, f"{on_hill.seconds / on_flat.seconds:.2f} of the flat")
    row("2,000 houses, hillside", acueducto("run", large, home=scratch / "home"), "")
