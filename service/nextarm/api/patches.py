"""The bodies of PATCH requests."""

from typing import Any

from pydantic import SkipValidation, create_model

from nextarm.ledger.fields import Input
from nextarm.ledger.settings import CampaignSettings, PortfolioSettings


def _patch_of(settings: type[Input], name: str) -> Any:
    """Every field but the id, each optional. The ledger validates the result of merging them."""
    fields: dict[str, Any] = {
        field.alias or attribute: (SkipValidation[field.rebuild_annotation()], None)  # type: ignore[misc]
        for attribute, field in settings.model_fields.items()
        if attribute != "id"
    }
    doc = "The settings to change. Null clears one that has no default."
    return create_model(name, __base__=Input, __doc__=doc, **fields)


PortfolioPatch = _patch_of(PortfolioSettings, "PortfolioPatch")
CampaignPatch = _patch_of(CampaignSettings, "CampaignPatch")


def given(patch: Input) -> dict[str, Any]:
    return {name: value for name, value in patch if name in patch.model_fields_set}
