"""The spender: a few plays held ahead, and spent over many impressions."""

from nextarm.client.spending.spender import Bid, Spender

__all__ = ["Bid", "Spender"]
