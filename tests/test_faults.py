import pytest

from tests.support.faults import fault_run


@pytest.mark.slow
def test_nothing_is_lost_doubled_or_overspent_through_every_kind_of_fault(tmp_path):
    run = fault_run(tmp_path, operations=3000, faults=4, seed=1)
    assert run.broken_promises == []
    assert len(run.faults) == 4
    assert run.unanswered > 0
