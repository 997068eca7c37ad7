import pytest

from benchmarks.sample_logs import REAL


def real(name):
    if not (REAL / name).exists():
        pytest.skip(f"the real report {name} is not here; NEXTARM_TEST_DATA names its folder")
    return REAL / name
