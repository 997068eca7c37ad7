import shutil
import stat
from urllib.parse import parse_qs, urlsplit

import pytest

from nextarm.errors import NextarmError
from nextarm.store.embedded import embedded_postgres
from tests.support.servers import psql


def test_it_is_private_durable_and_leaves_the_folders_above_alone(tmp_path):
    above = tmp_path / "private home"
    above.mkdir(0o700)
    with embedded_postgres(above / "data") as url:
        settings = psql(url, "SHOW fsync", "SHOW synchronous_commit", "SHOW listen_addresses")
        assert settings.split() == ["on", "on"]
        [socket_folder] = parse_qs(urlsplit(url).query)["host"]
        for folder in (above, above / "data", tmp_path / socket_folder):
            assert stat.S_IMODE(folder.stat().st_mode) == 0o700
        psql(url, "CREATE TABLE kept AS SELECT 'original' AS name")
    assert not (tmp_path / socket_folder).exists()

    shutil.copytree(above / "data", above / "copy")
    with embedded_postgres(above / "data") as url, embedded_postgres(above / "copy") as copy:
        psql(copy, "UPDATE kept SET name = 'copy'")
        assert psql(url, "TABLE kept") == "original"


def test_a_folder_that_cannot_hold_data_is_named(tmp_path):
    (tmp_path / "file").touch()
    with (
        pytest.raises(NextarmError, match="cannot keep data in"),
        embedded_postgres(tmp_path / "file"),
    ):
        pass
