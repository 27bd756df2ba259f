"""Forty synthetic villages of 150 households on two cores, beside one after another."""

from acueducto.demo.village import village_files
from benchmarks.measure import acueducto, heading, row

CAMPAIGNS = 40


def main(scratch):
    for seed in range(CAMPAIGNS):
        folder = scratch / "villages" / str(seed)
        folder.mkdir(parents=True)
        for name, content in village_files(150, seed, "es").items():
            (folder / name).write_text(content, encoding="utf-8")
    one, two = (
        acueducto("run", scratch / "villages", "--jobs", jobs, home=scratch / f"home{jobs}").seconds
        for jobs in (1, 2)
    )
    heading("One process", "Two", "Times faster")
    row(f"{one:.0f} s", f"{two:.0f} s", f"{one / two:.2f}")
    print()
    heading("Part of the home", "MB a village")
    for part in ("history", "cache", "dagster", "0"):
        size = sum(path.stat().st_size for path in (scratch / "home2" / part).rglob("*"))
        row(
            *(
                ("outputs", f"{size / 1e6:.2f}")
                if part == "0"
                else (part, f"{size / 1e6 / CAMPAIGNS:.2f}")
            )
        )
