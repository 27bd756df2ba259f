from rich.console import Console

from acueducto.cli import screen
from acueducto.history.outcome import Outcome


def test_the_verdict_and_every_failure_fit_a_terminal(monkeypatch, capsys):
    terminal = Console(force_terminal=True, width=100, height=30, color_system=None)
    monkeypatch.setattr(screen, "console", lambda: terminal)
    summary = {
        "campaign": {"name": "El Alto", "synthetic": False, "currency": "NIO"},
        "verdict": "fail",
        "findings": {"fail": 4, "warn": 20, "unknown": 0, "waived": 0, "pass": 0},
        "budget": {"total": 1200},
        "serviceability": {"water": "unfit", "state": "broken"},
    }
    findings = tuple(
        {"check": f"a.{n}", "status": "fail" if n < 4 else "warn", "subject": ""}
        | {"message": f"<{n}> " + "words " * 40}
        for n in range(24)
    )
    screen.show_outcome(Outcome("el-alto", "designed", "en", summary, findings))
    shown = capsys.readouterr().out
    assert len(shown.splitlines()) < 30
    assert all(said in shown for said in ("<0>", "<3>", "<4>", "1200 NIO", "No, not as it stands"))
