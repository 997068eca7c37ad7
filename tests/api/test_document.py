"""The OpenAPI document. Run as a module (`make openapi`), this writes it anew."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from nextarm.api.app import create_app
from tests.support.api import BLOCK, Live, connect, ok
from tests.support.servers import Service, run_nextarm

DOCUMENT = Path(__file__).parents[2] / "openapi.yaml"
TOOLS = Path(sys.executable).parent

LOOP = """
import sys
from generated import Client
from generated.api.deciding import get_next_arm
from generated.api.observing import observe_one
from generated.api.portfolios import create_portfolio, get_portfolio
from generated.models import CampaignSettings, NewPortfolio, Outcome

client = Client(base_url=sys.argv[1])
body = NewPortfolio(id="generated", budget=25, campaigns=[CampaignSettings(id="a", cost=10)])
create_portfolio.sync(client=client, body=body)
while (decision := get_next_arm.sync(client=client, portfolio="generated")).campaign:
    outcome = Outcome(portfolio="generated", decision_id=decision.decision_id, clicks=2)
    observe_one.sync(client=client, body=outcome)
after = get_portfolio.sync("generated", client=client)
print(decision.reason, after.spent, after.campaigns[0].clicks)
"""

# Ids that exist, so that requests get past the 404s.
FUZZING = """
request-timeout = 90
[parameters]
"path.portfolio" = "known"
"query.portfolio" = "known"
"body.portfolio" = "known"
"path.campaign" = "a"
"path.decision" = "{decision_id}"
"""


def test_the_file_is_what_the_service_serves(http):
    assert yaml.safe_load(DOCUMENT.read_text()) == ok(http.get("/openapi.json")), (
        "run `make openapi`"
    )


def test_a_generated_client_decides_and_observes(service, tmp_path):
    options = ["--path", DOCUMENT, "--meta", "none", "--output-path", tmp_path / "generated"]
    subprocess.run(
        [TOOLS / "openapi-python-client", "generate", "--fail-on-warning", *options],
        env={**os.environ, "PATH": f"{TOOLS}{os.pathsep}{os.environ['PATH']}"},
        cwd=tmp_path,
        check=True,
    )
    done = subprocess.run(
        [sys.executable, "-c", LOOP, service.url], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout == "budget_exhausted 25 6\n", done.stderr


@pytest.mark.slow
def test_generated_requests_get_no_500_and_no_answer_off_the_schema(tmp_path, database_url):
    conformance = [
        f"{part}_conformance" for part in ("status_code", "content_type", "response_schema")
    ]
    checks = ",".join(["not_a_server_error", *conformance])
    with Service(tmp_path, database_url=database_url) as service:
        known = Live(connect(service), id="known", campaigns=[BLOCK, {"id": "b", "cost": 5}])
        (tmp_path / "schemathesis.toml").write_text(FUZZING.format(**known.decide()))
        options = ["--checks", checks, "--phases", "coverage,fuzzing", "--max-examples", "25"]
        # Each of these starts a process, and no generated text would be a report anyway.
        options += ["--exclude-path-regex", "^/reports"]
        done = subprocess.run(
            [TOOLS / "schemathesis", "run", f"{service.url}/openapi.json", "--seed", "1", *options],
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        assert known.read()["version"] > 5, done.stdout
    audit = run_nextarm("audit", database_url=database_url)
    assert audit.returncode == 0, audit.stdout


if __name__ == "__main__":
    DOCUMENT.write_text(yaml.safe_dump(create_app().openapi(), sort_keys=False, width=100))
