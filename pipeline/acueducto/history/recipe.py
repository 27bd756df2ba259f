"""Everything that a run is made from, hashed: its files, its rule packs and the code."""

from contextlib import suppress
from dataclasses import dataclass

from pydantic_core import to_json

from acueducto.campaign.folder import CampaignFolder
from acueducto.campaign.packs import design_pack, water_packs
from acueducto.core.disk import sha256
from acueducto.core.findings import SETTINGS_FILE, InputRefused
from acueducto.history.runs import RunRecord
from acueducto.history.version import code_digest


@dataclass(frozen=True)
class Recipe:
    inputs: dict[str, str]
    packs: dict[str, str]
    code_sha256: str

    @classmethod
    def of(cls, campaign: CampaignFolder) -> "Recipe":
        inputs = {SETTINGS_FILE: sha256(campaign.source.encode("utf-8"))}
        inputs |= {name: digest for name, (_, digest) in campaign.inputs.pinned.items()}
        norms, packs = campaign.settings.norms, []
        with suppress(InputRefused):  # a faulty pack is known by its file's hash
            packs.append(("design", design_pack(norms.design, campaign.inputs)))
            packs += [("water", pack) for pack in water_packs(norms.water, campaign.inputs)]
        digests = {f"{role}:{pack.id}": sha256(to_json(pack)) for role, pack in packs if pack.rules}
        return cls(inputs, digests, code_digest())

    @classmethod
    def of_run(cls, record: RunRecord) -> "Recipe":
        return cls(record.inputs, record.packs, record.code_sha256)
