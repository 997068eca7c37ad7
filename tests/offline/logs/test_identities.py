import pytest


@pytest.mark.parametrize(
    "names",
    [
        "Account name,Customer ID",
        "customer.descriptive_name,customer.id",
        "Ad account name,Ad account ID",
        "Advertiser,Advertiser ID",
        "Kontoname,Kundennummer",
    ],
)
def test_an_account_has_a_name_and_an_id(read, names):
    log = read(f"Campaign,{names},Clicks,Cost\nA,007,[12],3,5\n")
    assert log.rows.select("account", "account_id").rows() == [("007", "12")]


def test_microsofts_customer_is_not_its_account(read):
    log = read("CustomerId,CustomerName,AccountId,AccountName,Campaign,Clicks\n1,Firm,2,Shop,A,3\n")
    assert log.rows.select("account", "account_id").rows() == [("Shop", "2")]


@pytest.mark.parametrize(
    ("name", "cell", "columns"),
    [
        ("Campaign ID", "[111]", {}),
        ("campaign.id", "111", {}),
        ("campaign.resource_name", "customers/1/campaigns/2", {}),
        ("Campaign", "customers/1/campaigns/2", {}),
        ("Campaign", "20000000111", {}),
        ("fb_campaign_id", "111", {}),
        ("id", "a-b", {"campaign": "id"}),
        ("Campaign,Campaign ID", "A,111", {"campaign": "Campaign ID"}),
    ],
)
def test_an_id_that_serves_as_a_name_equals_the_id(read, name, cell, columns):
    rows = read(f"{name},Clicks,Cost\n{cell},3,5\n", columns=columns).rows
    assert rows["campaign"][0] == rows["campaign_id"][0]


def test_a_resource_name_gives_both_ids(read):
    log = read("campaign.name,campaign.resourceName,Clicks\nA,customers/1/campaigns/2,3\n")
    assert log.rows.select("campaign", "account_id", "campaign_id").rows() == [("A", "1", "2")]
