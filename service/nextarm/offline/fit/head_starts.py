"""A log's recent evidence as each campaign's `head_start`, which goes on fading in the service."""

from datetime import UTC, datetime
from typing import Any

import numpy as np

from nextarm.beliefs.memory import as_seen
from nextarm.beliefs.orders import order_value
from nextarm.beliefs.priors import Priors
from nextarm.ledger.money import MICROS
from nextarm.offline.fit.history import History, noon, remember
from nextarm.offline.fit.model import Model, rounded

# Of a day's usual spend. Less evidence than this is not worth a line.
_TRACE = 1e-3
# A straight line is the same at any spend, but a curve may be set later.
_MOST_ELASTICITY = 0.99


def head_starts(history: History, model: Model, priors: Priors) -> list[dict[str, Any] | None]:
    """They give the beliefs that the same days would as history, under these `priors`."""
    elasticity, now = min(model.elasticity, _MOST_ELASTICITY), noon(history.last_day)
    seen = as_seen(remember(history, model.half_life_days, elasticity).as_of(now))
    yields = np.divide(
        seen.curved, seen.straight, out=np.ones_like(seen.curved), where=seen.curved > 0
    )
    columns = {
        "clicks": seen.clicks,
        "cost": seen.cost_micros / MICROS,
        "daily_spend": yields ** (1 / (elasticity - 1)) / MICROS,
    }
    if model.funnel:
        counts_orders = model.objective == "value" or not history.conversions.any()
        columns["funnel_clicks"] = seen.funnel_clicks
        columns["funnel_cost"] = seen.funnel_exposure / MICROS
        columns["conversions"] = seen.orders if counts_orders else seen.conversions
    if model.funnel and model.funnel.order_values is not None:
        # A total hides that one order made most of it, so only what is believed is written.
        strength, centre = priors.funnel.value_strength, priors.funnel.value_per_conversion
        believed = order_value(priors, seen).mean * (seen.orders + strength) - strength * centre
        columns["value"] = np.fmin(np.fmax(believed, seen.value * _TRACE), seen.value)

    as_of = datetime.fromtimestamp(now, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    return [
        {"as_of": as_of}
        | {name: rounded(each[place]) if each[place] else 0 for name, each in columns.items()}
        if exposure > _TRACE * model.usual_spend[place] * MICROS
        else None
        for place, exposure in enumerate(seen.funnel_exposure if model.funnel else seen.cost_micros)
    ]
