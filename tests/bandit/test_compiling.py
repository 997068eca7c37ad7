import os
import subprocess
import sys

import numba
import pytest

from nextarm.bandit import compiling


def test_an_unwritable_cache_folder_is_passed_over(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NEXTARM_CACHE_DIR", str(tmp_path / "file"))
    monkeypatch.setattr("platformdirs.user_cache_dir", lambda _: str(tmp_path / "user"))
    assert compiling.cache_folder.__wrapped__().parent == tmp_path / "user"


def test_a_change_to_any_source_moves_the_cache(tmp_path, monkeypatch):
    source = tmp_path / "sources" / "policies" / "table.csv"
    source.parent.mkdir(parents=True)
    monkeypatch.setenv("NEXTARM_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(compiling, "__file__", str(tmp_path / "sources" / "compiling.py"))
    monkeypatch.setattr(compiling, "_digest", compiling._digest.__wrapped__)
    folders = []
    for content in ("1", "2", "1"):
        source.write_text(content)
        folders.append(compiling.cache_folder.__wrapped__())
    assert folders[0] == folders[2] != folders[1]


@pytest.mark.parametrize(
    ("holder", "name"),
    [(numba, "__version__"), (numba.config, "CPU_NAME"), (numba.config, "CPU_FEATURES")],
)
def test_another_compiler_or_processor_moves_the_cache(tmp_path, monkeypatch, holder, name):
    monkeypatch.setenv("NEXTARM_CACHE_DIR", str(tmp_path))
    before = compiling.cache_folder.__wrapped__()
    monkeypatch.setattr(holder, name, "another")
    assert compiling.cache_folder.__wrapped__() != before


KERNELS = """
import os, sys
from nextarm.bandit import compiling

if os.environ["READER"] and os.geteuid() == 0:
    # Root may write anywhere. The compiler first loads its modules, which others may not read.
    import numba
    numba.njit(lambda: 0)()
    compiling._fingerprint = lambda found=compiling._fingerprint(): found
    os.setuid(65534)

@compiling.kernel
def double(x):
    return 2 * x

assert double(2) == 4
if os.environ["READER"]:
    assert double(0.5) == 1
compiling.note_filled(compiling.cache_folder())
print(len(double.stats.cache_hits), len(double.stats.cache_misses))
"""


@pytest.mark.slow
def test_a_filled_cache_serves_when_it_is_read_only_and_the_sources_have_moved(open_folder):
    def hits_and_misses(place, reader):
        script = open_folder / place / "kernels.py"
        script.parent.mkdir()
        script.write_text(KERNELS)
        env = {**os.environ, "NEXTARM_CACHE_DIR": str(open_folder / "cache"), "READER": reader}
        return subprocess.check_output([sys.executable, script], env=env, text=True).split()

    assert hits_and_misses("built", "") == ["0", "1"]
    subprocess.run(["chmod", "-R", "a+rX,a-w", open_folder / "cache"], check=True)
    assert hits_and_misses("deployed", "yes") == ["1", "1"]


def test_a_cache_that_has_lost_a_file_is_not_filled(tmp_path):
    (tmp_path / "module").mkdir()
    for name in ("rule.nbi", "rule.1.nbc"):
        (tmp_path / "module" / name).touch()
    assert not compiling.is_filled(tmp_path)
    compiling.note_filled(tmp_path)
    assert compiling.is_filled(tmp_path)
    (tmp_path / "module" / "rule.1.nbc").unlink()
    assert not compiling.is_filled(tmp_path)
