import csv
import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack

import psutil
import pytest
from distributed import Client

from sitlsp import bundled, solve
from sitlsp.studies import cluster
from sitlsp.studies.store import StudyStore
from tests.cli.running import ROOT, assert_refused, free_port, sitlsp, started

PLANTS, METHODS, SEEDS, EVALUATIONS = ("S1-I2", "S3-I5"), ("ts", "sa", "ga"), 5, 50_000
STUDY = ("study", *PLANTS, "--methods", ",".join(METHODS), "--runs", SEEDS, "--evaluations", EVALUATIONS)
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


@pytest.fixture(autouse=True)
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("SITLSP_HOME", str(tmp_path / "home"))
    return StudyStore()


@pytest.fixture(scope="module")
def expected():
    """The rows that plain calls of `solve` give."""
    return [
        (plant, method, seed, solve(bundled.load(plant), method, evaluations=EVALUATIONS, seed=seed).total)
        for plant in PLANTS
        for method in METHODS
        for seed in range(1, SEEDS + 1)
    ]


def rows(path):
    with path.open() as file:
        return [(r["instance"], r["method"], int(r["seed"]), float(r["total"])) for r in csv.DictReader(file)]


def wait_until(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def saved_runs(store):
    return {record for entry in store.entries() for record in store.results(entry.id).records}


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_killed_study_leaves_no_worker_and_goes_on_where_it_was(expected, store, tmp_path):
    with started("sitlsp", *STUDY, "--workers", 1, **QUIET) as study:
        wait_until(lambda: saved_runs(store))
        (worker,) = psutil.Process(study.pid).children()
    wait_until(lambda: is_gone(worker))
    before = saved_runs(store)
    outcome = sitlsp(*STUDY, "--workers", 2, "--out", tmp_path / "runs.csv")
    assert f"Keeping {len(before)} saved run" in outcome.stderr
    assert before < saved_runs(store)  # with their own clock times, so they were not run again
    assert rows(tmp_path / "runs.csv") == expected
    assert "Tabu search" in outcome.stdout


@pytest.mark.skipif(os.name != "posix", reason="signals a process group, as a terminal does")
def test_ctrl_c_writes_the_runs_that_ended(expected, store, tmp_path):
    arguments = (*STUDY, "--runs", 1000, "--workers", 1, "--out", tmp_path / "runs.csv")
    with started("sitlsp", *arguments, stdout=subprocess.PIPE, start_new_session=True) as study:
        wait_until(lambda: saved_runs(store))
        os.killpg(study.pid, signal.SIGINT)
        assert b"The same command goes on" in study.communicate(timeout=120)[0]
    assert study.returncode == 0
    assert rows(tmp_path / "runs.csv")[0] == expected[0]


def test_a_cluster_that_loses_a_worker_gives_the_same_rows(expected, store, tmp_path):
    port, elsewhere = free_port(), tmp_path / "elsewhere"
    address = f"tcp://127.0.0.1:{port}"
    elsewhere.mkdir()
    apart = {"cwd": elsewhere, "env": os.environ | {"PYTHONPATH": str(ROOT), "SITLSP_HOME": str(elsewhere)}}
    loopback = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    worker = ("distributed.cli.dask_worker", address, "--nthreads", 1, "--no-nanny", *loopback)
    with ExitStack() as stack:
        stack.enter_context(
            started("distributed.cli.dask_scheduler", "--port", port, *loopback, **apart, **QUIET)
        )
        doomed = stack.enter_context(started(*worker, "--name", "a", **apart, **QUIET))
        client = stack.enter_context(Client(address, timeout=120))
        client.wait_for_workers(1, timeout=120)
        psutil.Process(doomed.pid).suspend()  # so it keeps the runs that it is given, on any machine
        study = stack.enter_context(
            started("sitlsp", *STUDY, "--scheduler", address, "--out", tmp_path / "runs.csv")
        )
        wait_until(lambda: any(client.processing().values()))
        doomed.kill()
        stack.enter_context(started(*worker, "--name", "b", **apart, **QUIET))
        assert study.wait(timeout=180) == 0
    assert rows(tmp_path / "runs.csv") == expected
    assert not list(elsewhere.glob("*.db"))


def test_an_unreachable_scheduler_is_a_clear_error(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    assert_refused(
        sitlsp(*STUDY, "--scheduler", f"tcp://127.0.0.1:{free_port()}"), "cannot reach a Dask scheduler"
    )


def test_a_missing_extra_is_a_clear_error(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert_refused(sitlsp(*STUDY, "--scheduler", f"tcp://127.0.0.1:{free_port()}"), "cluster extra")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("study", "at least one INSTANCE"),
        ("study demo absent.json", "absent.json"),
        ("study demo --methods ts,best", "not 'best'"),
        ("study demo --z-star absent.csv", "cannot read absent.csv"),
        ("study demo --out absent/runs.csv", "cannot write"),
    ],
)
def test_bad_usage_is_refused_before_any_run(arguments, cause, store):
    assert_refused(sitlsp(*arguments.split()), cause)
    assert not store.path.exists()


def test_a_supplied_z_star_is_kept_with_the_study(tmp_path):
    (tmp_path / "z.csv").write_text("plant,estimate\nS1-I2,80000\n")
    study = "study", "--preset", "final", *PLANTS, "--runs", 1, "--evaluations", 100, "--workers", 1
    assert "as printed" in sitlsp(*study, "--z-star", tmp_path / "z.csv").stdout
    assert "Keeping 6 saved runs" in sitlsp(*study, "--out", tmp_path / "runs.csv").stderr
    with (tmp_path / "runs.csv").open() as file:
        found = {(row["settings"], row["reference_source"], row["reference"]) for row in csv.DictReader(file)}
    known = str(bundled.best_known("S3-I5"))
    assert found == {("form=printed", "supplied", "80000.0"), ("form=printed", "best known", known)}


def test_the_expected_time_can_be_asked_for_alone(store):
    outcome = sitlsp("study", "--preset", "final", "--seconds", 12, "--workers", 2, "--dry-run")
    assert "35 plants × 3 methods × 10 seeds = 1,050 runs of 12 s" in outcome.stderr
    assert "about 1.8 h on 2 workers" in outcome.stderr
    assert not store.path.exists()
