"""Synthetic villages of 1,000 and 10,000 households with every deliverable, and their reruns."""

from benchmarks.measure import acueducto, heading, row


def main(scratch):
    home, small, large = scratch / "home", scratch / "small", scratch / "large"
    acueducto("demo", small, "--households", 1000, "--seed", 1)
    acueducto("demo", large, "--households", 10000, "--seed", 1)
    base, full = (acueducto("run", village, home=home) for village in (small, large))
    unchanged = acueducto("run", large, home=home)
    lab = large / "laboratorio.csv"
    results = lab.read_text("utf-8").splitlines()
    lab.write_text("\n".join(results[:-1]) + "\n", encoding="utf-8")
    new_lab = acueducto("run", large, home=home)
    heading("Run", "Cost", "Ratio")
    row("1,000 households", base, "")
    row("10,000 households", full, f"{full.seconds / base.seconds:.1f} of the 1,000")
    row("Unchanged", unchanged, f"{unchanged.seconds / full.seconds:.2f} of the full run")
    row("A new lab sheet", new_lab, f"{new_lab.seconds / full.seconds:.2f} of the full run")
