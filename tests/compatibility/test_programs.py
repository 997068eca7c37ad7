"""Each release's own client and example, as they were in its commit, against today's service."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.compatibility.freeze import PROGRAMS, RELEASES
from tests.support.servers import environment

pytestmark = pytest.mark.slow


@pytest.fixture(params=sorted(each.name for each in RELEASES.iterdir()))
def checkout(request, tmp_path):
    shutil.unpack_archive(PROGRAMS / f"{request.param}.zip", tmp_path)
    return tmp_path


def run(checkout, service, script):
    env = environment(url=service.url) | {"PYTHONPATH": str(checkout / "service")}
    done = subprocess.run([sys.executable, script], env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_its_example_spends_a_budget(checkout, service):
    said = run(checkout, service, checkout / "examples" / "ad_server.py")
    assert said.count("each posterior is its prior plus what was reported") == 4


def test_its_client_makes_every_call_of_the_first_release(checkout, service):
    imported_from = run(checkout, service, Path(__file__).with_name("first_calls.py"))
    assert Path(imported_from.strip()).is_relative_to(checkout)
