import os
import signal
from contextlib import closing

import psutil
import pytest

from sitlsp import bundled, solve
from sitlsp.files.containers.json_files import format_json
from sitlsp.studies.local import LocalWorkers
from sitlsp.studies.records import Trial
from sitlsp.studies.work import TrialOrder

PLANT = bundled.load("S2-I1")


def order(seed, seconds=None, plant=PLANT):
    return TrialOrder(
        Trial("P", "ts", seed),
        format_json(plant.to_dict() if plant else {}),
        seconds,
        10**12 if seconds else 300,
    )


@pytest.mark.skipif(os.name != "posix", reason="sends SIGKILL")
def test_a_failed_run_and_a_crashed_worker_are_recorded_and_the_rest_go_on(reported):
    expected = solve(PLANT, "ts", evaluations=300, seed=3).total
    others, records = set(psutil.Process().children()), []
    with closing(LocalWorkers(1).run([order(1, plant=None), order(2, seconds=600), order(3)])) as running:
        for ended in running:
            records += ended
            if ended and len(records) == 1:
                (worker,) = set(psutil.Process().children()) - others
                worker.send_signal(signal.SIGKILL)
    assert "this table is missing" in records[0].error
    assert "crashed" in records[1].error
    reported.take("A worker process of the study crashed")
    assert (records[2].total, records[2].curve[-1][1]) == (expected, pytest.approx(expected))
