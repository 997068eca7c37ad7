import pytest

from nextarm.offline.logs.options import ReadOptions
from nextarm.offline.logs.reading import read_log


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as if they were a file, whose name says nothing of its format."""

    def read_content(content, **options):
        path = tmp_path / "log"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_log(path, ReadOptions(**options))

    return read_content
