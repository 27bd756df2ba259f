"""The [treatment] section."""

from acueducto.campaign.base import Section


class TreatmentSettings(Section):
    pass
