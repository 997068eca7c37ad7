import numba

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
    folders = []
    for content in ("1", "2", "1"):
        source.write_text(content)
        folders.append(compiling.cache_folder.__wrapped__())
    assert folders[0] == folders[2] != folders[1]


def test_other_users_of_numba_keep_their_cache_folder(monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", "theirs")
    compiling.kernel(lambda: 0)
    assert numba.config.CACHE_DIR == "theirs"
