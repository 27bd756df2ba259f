"""The [[alternatives]] section."""

from acueducto.campaign.base import Name, Section


class Alternative(Section):
    id: Name
