"""Creating, changing and removing portfolios and campaigns."""

from nextarm import answers
from nextarm.client.calls.base import A, Call, Fields, Money, given, id_or_new, path_of


def create_portfolio(portfolio: Fields) -> Call[answers.Portfolio]:
    """Create a portfolio. An id that exists is an `ApiError` with the status 409."""
    return Call(answers.Portfolio, "POST", "/portfolios", portfolio, repeatable=False)


def change_portfolio(
    portfolio: str, changes: Fields, *, if_match: str | None = None
) -> Call[answers.Portfolio]:
    """Change settings; with `if_match`, only if the portfolio's `etag` is still that one."""
    return _patch(answers.Portfolio, path_of(portfolio), changes, if_match)


def delete_portfolio(portfolio: str) -> Call[answers.Answer]:
    """Remove a paused portfolio that has nothing pending, and its log. It cannot be undone."""
    return Call(answers.Answer, "DELETE", path_of(portfolio), repeatable=False)


def top_up(
    portfolio: str, amount: Money, *, event_id: str | None = None
) -> Call[answers.TopUpReceipt]:
    """Add to the budget."""
    body = {"amount": amount, "event_id": id_or_new(event_id)}
    return Call(answers.TopUpReceipt, "POST", path_of(portfolio, "top-ups"), body)


def add_campaign(portfolio: str, campaign: Fields) -> Call[answers.Campaign]:
    """Add a campaign. An id that exists is an `ApiError` with the status 409."""
    return Call(
        answers.Campaign, "POST", path_of(portfolio, "campaigns"), campaign, repeatable=False
    )


def change_campaign(
    portfolio: str, campaign: str, changes: Fields, *, if_match: str | None = None
) -> Call[answers.Campaign]:
    """Pause, archive, cap or reprice a campaign."""
    return _patch(answers.Campaign, path_of(portfolio, "campaigns", campaign), changes, if_match)


def _patch(answer: type[A], path: str, changes: Fields, if_match: str | None) -> Call[A]:
    headers = given(**{"If-Match": if_match})
    return Call(answer, "PATCH", path, changes, headers=headers, repeatable=if_match is None)
