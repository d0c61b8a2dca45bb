"""Each test breaks one part on purpose. The failure must be logged and told, and prove nothing."""

from dataclasses import replace

import pytest

from sitlsp import Plan, Progress, Result, check, solve
from sitlsp.analysis.comparison import figures_table
from sitlsp.bound import prover
from sitlsp.bound.standing import Bounds
from sitlsp.methods import thesis
from sitlsp.methods.hybrid import search
from sitlsp.methods.hybrid.incumbent import Incumbent
from sitlsp.methods.hybrid.problem import problem_of
from sitlsp.methods.result import Search
from sitlsp.methods.watch import Watch
from sitlsp.report.bound import bounding
from sitlsp.search.forward import timer
from tests.cli.running import sitlsp
from tests.plants import bundled
from tests.scenarios.small_works import BEST, PLAN, PLANT

FALSE_BOUND = "turned out to be false"
IDLE = Result.checked(PLANT, Plan(), Search("ts"))
FALSELY_PROVEN = replace(IDLE, lower_bound=IDLE.total)


def spoilt(make_plan):
    def spoil(*arguments):
        plan = make_plan(*arguments)
        return Plan(plan.batches, tuple(replace(run, end=run.end + 1) for run in plan.runs))

    return spoil


def test_a_bound_above_the_total_is_dropped_and_proves_nothing(reported):
    history = (Progress(0, 1, IDLE.total, 0, BEST.total + 1),)
    result = Result.checked(PLANT, PLAN, Search("hybrid", history=history), BEST.total + 1)
    assert (result.lower_bound, result.proven_optimal) == (None, False)
    assert result.search.history[0].lower_bound is None
    reported.take(FALSE_BOUND)


def test_rounding_above_the_total_is_still_a_proof():
    result = Result.checked(PLANT, PLAN, Search("hybrid"), BEST.total + 1e-6)
    assert (result.lower_bound, result.proven_optimal) == (BEST.total, True)


def test_a_run_that_is_in_time_only_within_the_tolerance_refutes_no_bound():
    bounds = Bounds()
    bounds.add_bound(6252.480247)  # the optimum of awkward plant 114
    bounds.add_total(6252.476899)  # that plan, with a run that ends 0.01 s after its period
    assert bounds.is_closed


def test_the_next_lower_bound_stands(reported):
    bounds = Bounds()
    for bound in (10, 30, 20):
        bounds.add_bound(bound)
    bounds.add_total(15)
    assert (bounds.best, bounds.is_closed) == (10, False)
    assert len(reported.take(FALSE_BOUND)) == 2


def test_a_plan_below_a_closed_provers_bound_does_not_end_the_search(reported):
    watch = Watch(None, 1, 1, None)
    incumbent = Incumbent(problem_of(PLANT), watch)
    incumbent.raise_bound(BEST.total + 1)
    incumbent.offer(PLAN)
    assert (watch.lower_bound, watch.is_ended) == (None, False)
    reported.take(FALSE_BOUND)


def test_the_report_and_the_comparison_drop_a_bound_that_another_plan_beats(reported):
    cheaper = replace(BEST, lower_bound=None)
    with bounding(PLANT, FALSELY_PROVEN, [cheaper], 0) as bounded:
        result = bounded()
    assert result.lower_bound <= cheaper.total
    assert FALSE_BOUND in result.search.failures[0]
    assert (
        "Can still be saved, at most" not in figures_table(PLANT, {"a": FALSELY_PROVEN, "b": cheaper}).index
    )
    reported.take(FALSE_BOUND)


def test_the_command_tells_of_a_false_bound(monkeypatch, reported):
    monkeypatch.setattr(search, "quick_bound", lambda instance: 1e15)
    outcome = sitlsp("solve", "S2-I2", "--evaluations=10", "--workers=1")
    assert f"warning: A lower bound {FALSE_BOUND}" in outcome.stderr
    assert "proven optimal" not in outcome.stdout
    reported.take(FALSE_BOUND)


def test_a_crashed_prover_is_told_and_stays_with_the_result(monkeypatch, reported):
    monkeypatch.setattr(prover, "_WORK", "sitlsp.bound.relaxation.climb:gone")
    plant = bundled("S1-I2")
    result = solve(plant, evaluations=500, workers=1)
    (told,) = Result.from_dict(plant, result.to_dict()).search.failures
    assert "has no attribute 'gone'" in reported.take(told)[0]


def test_an_invalid_plan_from_the_hybrids_kernel_is_told(monkeypatch, reported):
    monkeypatch.setattr(timer, "read_log", spoilt(timer.read_log))
    result = solve(PLANT, evaluations=500, workers=1, prove=False, start=PLAN)
    assert check(PLANT, result.plan).valid
    assert "rule 2" in reported.take(result.search.failures[0])[0]


def test_an_invalid_plan_from_the_thesis_kernel_is_not_blamed_on_the_input(monkeypatch, reported):
    monkeypatch.setattr(thesis, "read_board", spoilt(thesis.read_board))
    with pytest.raises(RuntimeError, match="a fault of sitlsp"):
        solve(PLANT, "ts", evaluations=100)
    reported.take("rule 2")
