"""The arithmetic of one pipe's velocity and friction loss, as a report shows it."""

from collections.abc import Iterator

from acueducto.core.workings import Working
from acueducto.hydraulics.friction import (
    TURBULENT_REYNOLDS,
    Friction,
    friction_factor,
    velocity_ms,
)
from acueducto.words import Text, text

_COLEBROOK = "1 / (2 × log({ε} / (3.7 × {D}) + 2.51 / ({Re} × √{f})))^2"
_HAZEN_WILLIAMS = "10.667 × {L} × {Q}^1.852 / ({C}^1.852 × {D}^4.871)"


def loss_workings(
    pipe: str | Text,
    friction: Friction,
    flow_m3s: float,
    length_m: float,
    inner_m: float,
    hazen_c: float | None,
    roughness_mm: float | None,
) -> Iterator[Working]:
    """`pipe` names it in each label, and the flow is not negative."""

    def work(name: str, equation: str, value: float, unit: str, **terms: float) -> Working:
        symbol, _, formula = equation.partition(" = ")
        figures = {term: float(figure) for term, figure in terms.items()}
        label = text(f"mains.working.{name}", pipe=pipe)
        return Working(label, symbol, formula, figures, float(value), unit)

    speed, sizes = velocity_ms(flow_m3s, inner_m), {"L": length_m, "D": inner_m}
    yield work("velocity", "v = 4 × {Q} / (π × {D}^2)", speed, "m/s", Q=flow_m3s, D=inner_m)
    loss_m = friction.loss_m(flow_m3s, length_m, inner_m, hazen_c, roughness_mm)
    if friction.formula == "hazen-williams":
        equation = f"hf = {_HAZEN_WILLIAMS}"
        yield work("friction", equation, loss_m, "m", Q=flow_m3s, C=hazen_c or 0.0, **sizes)
        return
    viscosity, roughness_m = friction.viscosity_m2s, (roughness_mm or 0.0) / 1000
    reynolds = speed * inner_m / viscosity
    factor = friction_factor(reynolds, roughness_m / inner_m)
    yield work("reynolds", "Re = {v} × {D} / {ν}", reynolds, "", v=speed, D=inner_m, ν=viscosity)
    if reynolds >= TURBULENT_REYNOLDS:
        terms = {"ε": roughness_m, "D": inner_m, "Re": reynolds, "f": factor}
        yield work("colebrook", f"f = {_COLEBROOK}", factor, "", **terms)
    equation = "hf = {f} × {L} / {D} × {v}^2 / 19.61"
    yield work("friction", equation, loss_m, "m", f=factor, v=speed, **sizes)
