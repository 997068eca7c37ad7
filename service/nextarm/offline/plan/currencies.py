"""The one currency that a plan is made in, and what each account's is worth in it."""

from collections.abc import Mapping
from dataclasses import dataclass

from nextarm.errors import NextarmError
from nextarm.offline.plan.accounts import Account


@dataclass(frozen=True)
class Exchange:
    currency: str | None
    # What a unit of each other currency is worth in this one.
    rates: Mapping[str, float]

    def with_rates(self, given: Mapping[str, float], quoted_in: str | None) -> "Exchange":
        """Rates are given in the first report's currency, which need not be a portfolio's."""
        if self.currency and self.currency in given and quoted_in and quoted_in != self.currency:
            own = given[self.currency]
            given = {code: rate / own for code, rate in {**given, quoted_in: 1.0}.items()}
        if given.get(self.currency or "", 1) != 1:
            raise NextarmError(
                f"--rate says what another currency is worth in {self.currency}, the plan's own; "
                f"it cannot be given for {self.currency}"
            )
        return Exchange(self.currency, {**self.rates, **given})

    def rate(self, account: Account) -> float:
        if account.currency in (None, self.currency):
            return 1.0
        if account.currency not in self.rates:
            raise NextarmError(
                f"one report is in {account.currency} and the plan in {self.currency}; say what "
                f"1 {account.currency} is worth in {self.currency}, as --rate {account.currency}=X"
            )
        return self.rates[account.currency]
