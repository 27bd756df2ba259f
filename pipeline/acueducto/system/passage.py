"""What a treatment plant takes from the water that passes it."""

from dataclasses import dataclass

from acueducto.campaign.mains import Main


@dataclass(frozen=True)
class Passage:
    head_m: float = 0.0
    wash: float = 0.0  # over the flow that it delivers
    closed: bool = False  # all in pressure vessels, so it may stand at any level
    heavy: bool = False  # it has gravel or slow sand beds, which no tower carries
    stated: bool = False  # the campaign has it; otherwise it is proposed
    optional: bool = False  # only advised: the raw water breaks no limit of the campaign's norms

    def spares(self, main: Main) -> bool:
        """A proposal does not change the head of a pump or a pipe that the engineer has chosen."""
        chosen = main.existing or main.pump or any(s.size or s.inner_mm for s in main.sections)
        return main.kind == "pumped" and bool(chosen) and not self.stated

    def wash_on(self, main: Main) -> float:
        """Nor does mere advice change its flow."""
        return 0.0 if self.optional and self.spares(main) else self.wash
