import json
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.dashboard.visits import ADMIN_KEY, OTHER_HOST, Visit
from tests.support.servers import Service, new_database, run_nextarm

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
FLAGS = [
    "--disable-background-networking",
    "--no-proxy-server",
    f"--host-resolver-rules=MAP {OTHER_HOST} 127.0.0.1",
]
# This only ends a test that would hang.
PATIENCE_MS = 90_000


# Playwright keeps an event loop running, which would break `asyncio.run` in other modules' tests.
@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        program = next(filter(None, map(shutil.which, BROWSERS)), None)
        if program is None and not Path(playwright.chromium.executable_path).exists():
            pytest.skip("no browser: install Chromium, or run `playwright install chromium`")
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


@pytest.fixture
def visit(browser, service):
    """A new tab. The test fails if it meets an error that the test did not allow."""
    with browser.new_context(locale="en-US", timezone_id="UTC", reduced_motion="reduce") as context:
        context.set_default_timeout(PATIENCE_MS)
        visit = Visit(context.new_page(), service.url)
        yield visit
        assert visit.faults == []


@pytest.fixture
def page(visit):
    return visit.page


@pytest.fixture(scope="session")
def guarded(postgres, tmp_path_factory):
    """A service in demo mode that needs keys."""
    settings = {"database_url": new_database(postgres), "admin_key": ADMIN_KEY}
    with Service(tmp_path_factory.mktemp("guarded"), "--demo", **settings) as served:
        yield served


@pytest.fixture
def new_key(guarded):
    def create(*flags):
        url = guarded.settings["database_url"]
        made = run_nextarm("keys", "create", "--json", *flags, database_url=url)
        return json.loads(made.stdout)["key"]

    return create
