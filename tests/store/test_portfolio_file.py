import pytest

from nextarm.errors import NextarmError
from nextarm.store.portfolio_file import read_portfolio

YAML = "id: no\nbudget: 999999999999.999999\ncampaigns:\n  - {id: 010, cost: 1e-3}\n"
JSON = (
    '{\n\t"id": "no", "budget": 999999999999.999999,\n\t"campaigns": [{"id": "010", "cost": 1e-3}]}'
)


@pytest.mark.parametrize("text", [YAML, JSON, YAML.replace("\n", "\r\n")])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_ids_stay_text_and_money_stays_exact(tmp_path, text, encoding):
    (tmp_path / "p").write_bytes(text.encode(encoding))
    portfolio = read_portfolio(tmp_path / "p")
    [campaign] = portfolio.campaigns
    assert (portfolio.id, portfolio.budget_micros) == ("no", 10**18 - 1)
    assert (campaign.id, campaign.cost.price_micros) == ("010", 1000)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"id: p\nbudget: 1\nbudget: 2\n", "budget is repeated"),
        (b'{"id": "p", "budget": 1, "budget": 2}', "budget is repeated"),
        (b"id: p\nbudget: [", "not valid YAML or JSON"),
        (b"id: p\nname: caf\xe9\nbudget: 1\n", "not UTF-8"),
        (b"id: p\nbudgett: 1\n", "budgett: is not a known field"),
        (b"", "holds no portfolio"),
        (b"[" * 100_000, "nested too deeply"),
    ],
    ids=range(7),
)
def test_a_bad_file_is_refused_with_the_cause(tmp_path, content, cause):
    (tmp_path / "p").write_bytes(content)
    with pytest.raises(NextarmError, match=cause):
        read_portfolio(tmp_path / "p")
