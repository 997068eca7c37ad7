import os
from pathlib import Path

import psutil
import pytest

from nextarm.errors import NextarmError
from nextarm.store import postgres_builds
from nextarm.store.embedded import embedded_postgres
from nextarm.store.postgres_builds import installed_build, wheel_build
from nextarm.store.postgres_process import account_for
from tests.support.servers import psql


@pytest.fixture
def account(tmp_path):
    return account_for(tmp_path / "postgres")


@pytest.fixture
def look_in(monkeypatch):
    def look_in(*path, packaged=()):
        monkeypatch.setenv("PATH", os.pathsep.join(map(str, path)))
        monkeypatch.setattr(postgres_builds, "_PACKAGED", packaged)

    return look_in


def says_it_is(version, build, programs=("postgres", "initdb")):
    """A folder of programs that give a version, which is all that the choice asks of them."""
    (build / "bin").mkdir(parents=True)
    for name in programs:
        (build / "bin" / name).write_text(f"#!/bin/sh\necho '{name} (PostgreSQL) {version}'\n")
    for path in (build, *build.rglob("*")):
        path.chmod(0o755)
    return build / "bin"


def test_the_first_whole_build_of_the_datas_version_is_chosen(open_folder, account, look_in):
    unfit = [
        says_it_is("15.16", open_folder / "older"),
        says_it_is("17.2", open_folder / "newer"),
        says_it_is("16.4", open_folder / "partial", ["postgres"]),
        says_it_is("16.4", open_folder / "broken"),
        open_folder / "missing",
    ]
    (open_folder / "broken/bin/postgres").write_bytes(b"\0")
    own = says_it_is("16.4", open_folder / "own")
    packaged = says_it_is("16.9 (Debian 16.9-1)", open_folder / "packaged")
    (open_folder / "postgres").symlink_to(own / "postgres")

    look_in(*unfit)
    assert installed_build(account) is None
    look_in(*unfit, packaged=[packaged])
    assert installed_build(account) == packaged.parent
    look_in(*unfit, open_folder, packaged=[packaged])
    assert installed_build(account) == own.parent


def test_the_working_folder_is_never_searched(open_folder, account, look_in, monkeypatch):
    monkeypatch.chdir(says_it_is("16.4", open_folder / "here"))
    look_in("", ".")
    assert installed_build(account) is None


@pytest.mark.skipif(os.geteuid() != 0, reason="only root runs Postgres as another account")
def test_a_build_that_the_account_cannot_reach_is_passed_over(open_folder, account, look_in):
    private = says_it_is("16.4", open_folder / "private")
    private.parent.chmod(0o700)
    look_in(private)
    assert (installed_build(None), installed_build(account)) == (private.parent, None)


def test_with_no_build_at_all_the_error_says_what_to_install(tmp_path, look_in, monkeypatch):
    look_in()
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    with pytest.raises(NextarmError, match="needs Postgres 16"), embedded_postgres(tmp_path):
        pass


@pytest.mark.slow
@pytest.mark.parametrize("turns", [("wheel", "installed"), ("installed", "wheel")])
def test_each_build_opens_what_the_other_stored(tmp_path, account, look_in, turns):
    if (installed := installed_build(account)) is None:
        pytest.skip("no Postgres 16 is installed")
    programs = {"wheel": wheel_build() / "bin", "installed": installed / "bin"}
    for turn in turns:
        look_in(*[programs[turn]] if turn == "installed" else [])
        with embedded_postgres(tmp_path) as url:
            pid = int((tmp_path / "postgres" / "postmaster.pid").read_text().split()[0])
            running = Path(psutil.Process(pid).cmdline()[0])
            assert running.read_bytes() == (programs[turn] / "postgres").read_bytes()
            psql(url, "CREATE TABLE IF NOT EXISTS kept (name text PRIMARY KEY)")
            stored = psql(url, f"INSERT INTO kept VALUES ('{turn} 秋')", "TABLE kept")
    assert stored.splitlines() == [f"{turn} 秋" for turn in turns]
