"""The commands that the README and the docs print, run as printed."""

import importlib.util
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from nextarm.ledger.beliefs import build_arms
from nextarm.store.portfolio_file import read_portfolio
from tests.support.api import connect, ok
from tests.support.servers import Service, environment, new_database

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
PRINTED_URL = "http://127.0.0.1:8000"
BASH = ["bash", "-euo", "pipefail"]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", (ROOT / page).read_text())


@pytest.fixture(scope="module")
def demo(postgres, tmp_path_factory):
    with Service(
        tmp_path_factory.mktemp("demo"), "--demo", database_url=new_database(postgres)
    ) as service:
        yield service


def checkout(folder, service):
    """Make the folder look like a checkout, and return a function that runs a command in it."""
    for name, target in {"examples": ROOT / "examples", ".venv": Path(sys.prefix)}.items():
        (folder / name).symlink_to(target)
    env = environment(url=service.url, database_url=service.settings["database_url"])
    env |= {"PATH": f"{Path(sys.executable).parent}:{env['PATH']}", "COLUMNS": "80"}

    def run(program, code):
        command = [*program, "-c", code.replace(PRINTED_URL, service.url)]
        done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done

    return run


def run_page(page, service, folder):
    """`make` is left out: it is what runs these tests. Benchmarks are too slow for them."""
    run = checkout(folder, service)
    script = re.sub(r"(?m)^(make |.* -m benchmarks).*", "", "".join(blocks(page, "sh")))
    steps = [(BASH, script), *[([sys.executable], code) for code in blocks(page, "python")]]
    return "".join(run(*step).stdout for step in steps)


def assert_shows(shown, printed, *, figures_vary=False):
    """The page may differ in spacing, and leave out only what it marks with an ellipsis."""

    def plain(text):
        return " ".join((re.sub(r"\d+([,.]\d+)*", "0", text) if figures_vary else text).split())

    pattern = ".*".join(re.escape(plain(piece)) for piece in shown.split("…"))
    assert re.fullmatch(pattern, plain(printed)), f"shown:\n{shown}\nprinted:\n{printed}"


def test_the_walkthrough_prints_what_it_shows_and_ends_in_a_gain(demo, tmp_path):
    page, run = "docs/walkthrough.md", checkout(tmp_path, demo)
    printed = []
    for command, shown in zip(blocks(page, "sh"), blocks(page, "text"), strict=True):
        done = run(BASH, command)
        printed.append(done.stderr + done.stdout)
        # The service draws the holdout, and takes no seed.
        assert_shows(shown, printed[-1], figures_vary=bool(re.search("market|/lift", command)))

    market, measured = printed[-2], json.loads(printed[-1])
    assert market.startswith("Spent 15,000 ")
    truth = float(re.search(r"([\d.]+) times", market)[1])
    # Each margin is about five times the spread between runs.
    assert truth == pytest.approx(1.27, abs=0.12)
    assert measured["lift_if_curve_holds"] == pytest.approx(truth, abs=0.15)
    assert 1 < measured["lift"] < 2.8


def test_the_readmes_curl_lines_decide_and_observe(demo, tmp_path):
    assert '"status":"recorded"' in run_page("README.md", demo, tmp_path)
    assert ok(connect(demo).get("/portfolios/ipinyou"))["clicks"] == 31


@pytest.mark.parametrize(
    "page",
    ["integrating", "client", "portfolios", "policies", "planning", "holdout"],
)
def test_a_how_to_page_works(demo, tmp_path, page):
    assert run_page(f"docs/{page}.md", demo, tmp_path)


def test_the_operating_page_works(tmp_path, database_url):
    # It makes keys, after which the service is closed to the other pages.
    with Service(tmp_path, "--demo", database_url=database_url) as service:
        assert "Everything matches" in run_page("docs/operating.md", service, tmp_path)
        assert connect(service).get("/portfolios").status_code == 401


def test_the_sample_portfolio_is_valid_and_the_sample_policy_plays(tmp_path):
    (tmp_path / "spring.yaml").write_text(blocks("docs/portfolios.md", "yaml")[0])
    (tmp_path / "greedy.py").write_text(blocks("CONTRIBUTING.md", "python")[0])
    spec = importlib.util.spec_from_file_location("greedy", tmp_path / "greedy.py")
    module = sys.modules["greedy"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    arms = build_arms(read_portfolio(tmp_path / "spring.yaml").campaigns)
    assert module.GREEDY.choose(arms, 1e9, 100, 0) == 1


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)", page.read_text())
    for path, anchor in links:
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text())
            assert anchor in {
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
            }
