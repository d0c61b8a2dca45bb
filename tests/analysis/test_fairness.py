import time

from sitlsp import Result, solve
from sitlsp.analysis import words
from sitlsp.analysis.fairness import GENETIC_HANDICAP, genetic_handicap, uneven_budgets
from sitlsp.methods.result import Search
from sitlsp.methods.watch import Watch
from sitlsp.report import report_html
from tests.plants import OPTIMA, case, optimal_plan

PLANT = case("thirds")


def searched(method, seconds=10.0, share=1.0, bound=None, **fields):
    search = Search(method, seconds=seconds, notes={"processor_share": share}, **fields)
    return Result.checked(PLANT, optimal_plan("thirds"), search, bound)


def test_small_differences_are_passed_over():
    assert uneven_budgets({"A": searched("ts", 10.0, 0.99), "B": searched("sa", 10.6, 0.93)}) == []
    assert uneven_budgets({"A": searched("ts", 0.1, 1.0), "B": searched("sa", 0.3, 0.7)}) == []


def test_more_time_more_workers_and_less_processor_are_each_named():
    results = {
        "A": searched("ts"),
        "B": searched("hybrid", 20, 0.3, workers=2),
        "C": searched("sa", share=0.5),
    }
    assert uneven_budgets(results) == [
        "B had 20.0 s, against 10.0 s for A.",
        "B had 2 workers, against 1 for A.",
        "C got 50% of a core, against 100% for A: other work shared the processor.",
    ]


def test_a_proof_an_own_schedule_and_an_older_plan_make_nothing_uneven():
    results = {
        "A": searched("ts"),
        "proven": searched("hybrid", 1, bound=OPTIMA["thirds"]),
        "own": searched(words.OWN_METHOD, 1),
        "older": Result.checked(PLANT, optimal_plan("thirds"), Search("sa", seconds=10)),
    }
    assert uneven_budgets(results) == []
    assert uneven_budgets({"own": results["own"]}) == []


def test_the_handicap_stands_wherever_the_genetic_algorithm_meets_another_method():
    ga, ts = searched("ga", evaluations=30_000), searched("ts", evaluations=90_000)
    assert genetic_handicap({"G": ga, "T": ts}).endswith("a second here: G 3,000; T 9,000.")
    assert genetic_handicap({"G": ga, "H": searched("hybrid")}) == GENETIC_HANDICAP
    assert genetic_handicap({"G": ga, "again": ga}) is None
    assert genetic_handicap({"T": ts, "S": searched("sa")}) is None


def test_the_report_says_the_same():
    ga, ts = searched("ga"), searched("ts", 20)
    html = report_html(PLANT, ts, {"G": ga, "T": ts}, full=True, proof_seconds=0)
    assert "decodes every child in full" in html
    assert "T had 20.0 s, against 10.0 s for G." in html


def test_the_processor_share_leaves_out_a_wait_for_a_child(monkeypatch):
    clocks = {"perf_counter": 0.0, "thread_time": 0.0}
    for name in clocks:
        monkeypatch.setattr(time, name, lambda name=name: clocks[name])
    watch = Watch(None, 1, 1, None)
    with watch.timed():
        clocks.update(perf_counter=4.0, thread_time=1.0)
        with watch.timed(waits=True):
            clocks.update(perf_counter=9.0)
    assert watch.processor_share == 0.25


def test_searches_note_their_processor_share():
    for method in ("ts", "hybrid"):
        notes = solve(PLANT, method, evaluations=200, workers=1, prove=False).search.notes
        assert 0 <= notes["processor_share"] <= 1
