"""The [treatment] section."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from acueducto.campaign.base import Name, Section, as_tuple, invalid


class TreatmentSettings(Section):
    chlorine_dose_mgl: Annotated[float, Field(strict=True, gt=0, le=50)] | None = None
    """Chlorine applied. Left out, it is the estimated demand plus the residual."""
    chlorine_residual_mgl: Annotated[float, Field(strict=True, gt=0, le=10)] | None = None
    """Free chlorine wanted after contact. Left out, twice the norm's minimum, within its range."""
    hypochlorite_percent: Annotated[float, Field(strict=True, ge=1, le=100)] | None = None
    """Available chlorine in the product. Left out, 65, as in calcium hypochlorite."""
    solution_percent: Annotated[float, Field(strict=True, ge=0.01, le=15)] | None = None
    """Available chlorine in the solution that is fed. Left out, 1."""
    blended: Annotated[tuple[Name, ...], BeforeValidator(as_tuple)] = ()
    """Sources whose arsenic, fluoride, nitrate or salts are to be diluted, and not removed."""

    @model_validator(mode="after")
    def _solution_is_weaker(self) -> Self:
        solution, product = self.solution_percent, self.hypochlorite_percent
        if solution and product and solution > product:
            raise invalid("treatment.too_strong", solution=solution, product=product)
        return self
