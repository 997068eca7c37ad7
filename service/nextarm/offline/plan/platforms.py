"""What the ad platforms do with a daily budget, and what they take for one."""

# Currencies whose budgets are whole numbers. Any other is planned to a hundredth.
_WHOLE_CURRENCIES = frozenset(
    {"BIF", "CLP", "COP", "DJF", "GNF", "HUF", "IDR", "ISK", "JPY", "KMF", "KRW"}
    | {"PYG", "RWF", "TWD", "UGX", "VND", "VUV", "XAF", "XOF", "XPF"}
)
_LEAST_BUDGETS: dict[str | None, dict[str, float]] = {
    "microsoft": dict.fromkeys(("USD", "EUR", "GBP", "CAD", "AUD"), 0.05)
    | {"CNY": 30, "TWD": 100, "IDR": 480},
    # These two ask for about a dollar's worth, and Meta for more under some kinds of bidding.
    "meta": dict.fromkeys(("USD", "EUR", "GBP"), 1),
    "amazon": dict.fromkeys(("USD", "EUR", "GBP"), 1),
}


def decimal_places(currency: str | None) -> int:
    return 0 if currency in _WHOLE_CURRENCIES else 2


def least_budget(platform: str | None, currency: str | None) -> float:
    known = _LEAST_BUDGETS.get(platform, {})
    return known.get(currency or "USD", 10.0 ** -decimal_places(currency))


def averages_its_budget(platform: str | None) -> bool:
    """Google aims at 30.4 budgets a month, so a campaign that rests spends more on other days."""
    return platform == "google"


def dates_conversions_by_click(platform: str | None) -> bool:
    """Then a report's last days are still to grow. Meta files a conversion under its own day."""
    return platform != "meta"
