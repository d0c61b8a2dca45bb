import subprocess
import sys

from sitlsp import InputError
from sitlsp.workspace.store import Store
from sitlsp.workspace.tasks import Cancelled, Task, TaskQueue
from tests.plants import INSTANCES


def until_stopped(task):
    task.report(0.5, "half")
    task.stop.wait()
    return task.title


def test_tasks_past_the_cores_wait_their_turn():
    queue, tasks = TaskQueue(cores=2), [Task(title, until_stopped, most_cores=1) for title in "ABCD"]
    for task in tasks:
        queue.submit(task)
    assert [queue.place(task) for task in tasks] == [None, None, 1, 2]
    assert [task.cores for task in tasks[:2]] == [1, 1]
    queue.stop(tasks[0])
    tasks[0].wait()
    assert (tasks[0].state, tasks[0].outcome, tasks[0].fraction) == ("done", "A", 0.5)
    assert [queue.place(task) for task in tasks[2:]] == [None, 1]
    queue.stop_all()
    assert all(task.wait() for task in tasks)
    assert [task.state for task in tasks[1:]] == ["done", "done", "cancelled"]


def test_no_more_cores_are_granted_than_there_are():
    queue = TaskQueue(cores=8)
    small, first = Task("small", until_stopped, most_cores=1), Task("first", until_stopped)
    rest = [Task(title, until_stopped) for title in "ABC"]
    for task in (small, first, *rest):
        queue.submit(task)
    assert (small.cores, first.cores, [queue.place(task) for task in rest]) == (1, 7, [1, 2, 3])
    queue.stop(first)
    first.wait()
    assert [task.cores for task in queue.active()] == [1, 3, 2, 2]
    queue.stop_all()
    assert all(task.wait() for task in (small, *rest))


def test_a_failure_is_kept_and_the_next_task_runs(reported):
    def raising(error):
        def work(task):
            raise error

        return Task("Work", work)

    queue = TaskQueue(cores=1)
    tasks = [raising(InputError("too large")), raising(KeyError("L9")), raising(Cancelled())]
    for task in tasks:
        queue.submit(task)
    tasks[-1].wait()
    reported.take("KeyError")
    assert [(task.state, task.error) for task in tasks] == [
        ("failed", "too large"),
        ("failed", "an unexpected KeyError: 'L9'"),
        ("cancelled", None),
    ]


def test_closing_the_program_ends_a_search_and_saves_its_plan(tmp_path):
    script = """
import pathlib, sys, time
from sitlsp.methods.solve import prepare
from sitlsp.workspace.desk import Desk, Store
prepare()
desk = Desk(Store(pathlib.Path(sys.argv[1])))
desk.start_search("ts", 3600)
while not desk.search.history:
    time.sleep(0.05)
"""
    subprocess.run([sys.executable, "-c", script, tmp_path], cwd=INSTANCES.parent, check=True, timeout=300)
    store = Store(tmp_path)
    assert store.saved_plan(store.entries("plans")[0].id).result.search.stopped
