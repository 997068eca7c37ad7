import pytest

from tests.support.faults import Faults, fault_run


@pytest.mark.slow
def test_nothing_is_lost_doubled_or_overspent_through_every_kind_of_fault(tmp_path):
    run = fault_run(tmp_path, operations=6000, faults=len(Faults.ALL), seed=1)
    assert run.broken_promises == []
    assert len(run.faults) == len(Faults.ALL)
    assert run.unanswered > 0
    assert run.pruned_decisions > 0
