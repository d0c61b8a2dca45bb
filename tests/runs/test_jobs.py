import subprocess
import sys

from sitlsp import InputError
from sitlsp.runs.jobs import Cancelled, Job, JobQueue
from sitlsp.runs.store import Store
from tests.plants import INSTANCES


def until_stopped(job):
    job.report(0.5, "half")
    job.stop.wait()
    return job.title


def test_jobs_past_the_cores_wait_their_turn():
    queue, jobs = JobQueue(cores=2), [Job(title, until_stopped) for title in "ABCD"]
    for job in jobs:
        queue.submit(job)
    assert [queue.place(job) for job in jobs] == [None, None, 1, 2]
    assert [job.cores for job in jobs[:2]] == [2, 1]
    queue.stop(jobs[0])
    jobs[0].wait()
    assert (jobs[0].state, jobs[0].outcome, jobs[0].fraction) == ("done", "A", 0.5)
    assert [queue.place(job) for job in jobs[2:]] == [None, 1]
    queue.stop_all()
    assert all(job.wait() for job in jobs)
    assert [job.state for job in jobs[1:]] == ["done", "done", "cancelled"]


def test_a_failure_is_kept_and_the_next_job_runs():
    def raising(error):
        def work(job):
            raise error

        return Job("Work", work)

    queue = JobQueue(cores=1)
    jobs = [raising(InputError("too large")), raising(KeyError("L9")), raising(Cancelled())]
    for job in jobs:
        queue.submit(job)
    jobs[-1].wait()
    assert [(job.state, job.error) for job in jobs] == [
        ("failed", "too large"),
        ("failed", "an unexpected KeyError: 'L9'"),
        ("cancelled", None),
    ]


def test_closing_the_program_ends_a_search_and_saves_its_plan(tmp_path):
    script = """
import pathlib, sys, time
from sitlsp.methods.solve import prepare
from sitlsp.runs.desk import Desk, Store
prepare()
desk = Desk(Store(pathlib.Path(sys.argv[1])))
desk.start_search("ts", 3600)
while not desk.search.history:
    time.sleep(0.05)
"""
    subprocess.run([sys.executable, "-c", script, tmp_path], cwd=INSTANCES.parent, check=True, timeout=300)
    store = Store(tmp_path)
    assert store.run(store.entries("runs")[0].id).result.search.stopped
