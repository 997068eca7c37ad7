import json
import shutil

import pytest

from nextarm.bandit import compiling
from tests.support.servers import Service, run_nextarm


@pytest.mark.slow
def test_a_start_and_compile_each_put_back_what_the_cache_has_lost(tmp_path, database_url):
    run_nextarm("compile").check_returncode()
    copy = shutil.copytree(compiling.cache_folder(), tmp_path / compiling.cache_folder().name)
    kernels = copy / "nextarm.bandit.summary"

    shutil.rmtree(kernels)
    run_nextarm("compile", cache_dir=tmp_path).check_returncode()
    assert list(kernels.glob("*.nbc"))
    with Service(tmp_path, database_url=database_url, cache_dir=tmp_path) as warm:
        assert "Compiling" not in warm.log

    shutil.rmtree(kernels)
    with Service(tmp_path, database_url=database_url, cache_dir=tmp_path) as cold:
        assert "Compiling" in json.loads(cold.errors)["message"]


def test_compile_fails_if_it_has_nowhere_to_keep_its_work(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(tmp_path / "file"))
    done = run_nextarm("compile", cache_dir=tmp_path / "file")
    assert done.returncode == 1
    assert "set NEXTARM_CACHE_DIR to a writable folder" in done.stderr
