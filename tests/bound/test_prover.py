import os
import select
import signal
import subprocess
import sys

import pytest

from sitlsp import check
from sitlsp.bound.prover import Prover, RelaxedLot
from sitlsp.bound.quick_bound import quick_bound
from sitlsp.model.costs import floor_cost
from tests.plants import INSTANCES, OPTIMA, bundled, case, good_plan

PATIENCE_SECONDS = 120


def test_bound_and_lots_arrive():
    with Prover(case("thirds"), None) as prover:
        assert prover.wait(PATIENCE_SECONDS) and prover.done
        assert prover.bound == pytest.approx(OPTIMA["thirds"])
        assert all(isinstance(lot, RelaxedLot) for lot in prover.lots)
        assert sum(lot.units for lot in prover.lots) == pytest.approx(400)


def test_quick_bound_counts_changeovers_and_batches():
    instance = bundled("A1")
    assert floor_cost(instance) + 60_000 < quick_bound(instance) < 1_943_444


def test_closing_at_once_leaves_the_quick_bound():
    instance = bundled("C2")
    with Prover(instance, 1000) as prover:
        pass
    assert prover.done
    assert prover.bound >= quick_bound(instance)


def test_a_proven_plan_ends_the_work():
    instance = bundled("C2")
    with Prover(instance, 1000) as prover:
        prover.offer(quick_bound(instance))
        assert prover.wait(PATIENCE_SECONDS)


def test_work_ends_by_itself_when_the_time_is_up():
    with Prover(bundled("C2"), 0.2) as prover:
        assert prover.wait(PATIENCE_SECONDS)


def test_a_bound_that_a_plan_undercuts_is_dropped(reported):
    with Prover(case("shelf-life"), None) as prover:
        prover.wait(PATIENCE_SECONDS)
        prover.offer(OPTIMA["shelf-life"] - 1)
        assert prover.bound <= OPTIMA["shelf-life"] - 1
    reported.take("turned out to be false")


def test_a_crashed_child_leaves_a_true_bound(reported):
    instance = bundled("C2")
    with Prover(instance, 1000) as prover:
        prover._child._process.terminate()
        assert prover.wait(PATIENCE_SECONDS)
        assert quick_bound(instance) <= prover.bound < check(instance, good_plan("C2")).cost.total
    reported.take("lower bound crashed")


@pytest.mark.skipif(not hasattr(os, "pidfd_open"), reason="watches a process through Linux's pidfd")
def test_child_dies_with_a_killed_parent():
    script = f"""
import time, sitlsp
from sitlsp.bound.prover import Prover
prover = Prover(sitlsp.read_instance({str(INSTANCES / "C2.json")!r}), 1000)
while prover.lots is None:
    time.sleep(0.02)
print(prover._child._process.pid, flush=True)
time.sleep(1000)
"""
    with subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, cwd=INSTANCES.parent
    ) as parent:
        child = os.pidfd_open(int(parent.stdout.readline()))
        parent.send_signal(signal.SIGKILL)
    assert select.select([child], [], [], 20)[0]
    os.close(child)
