"""Workers that share a round."""

from sitlsp.methods.hybrid.race import Race, Runner
from sitlsp.search.forward.timer import Round
from sitlsp.search.lots.annealer import first_lots
from tests.plants import bundled, good_plan
from tests.search.test_forward import Search

ROUND = Round(penalties=(10.0, 10.0))


def rough_and_good():
    rough, good = Search(bundled("F1")), Search(bundled("F1"))
    rough.timer.begin(rough.timer.jobs_from(first_lots(rough.base)), ROUND)
    good.timer.begin(good.timer.jobs_of(good_plan("F1")), ROUND)
    assert good.timer.score < rough.timer.score
    return rough.timer, good.timer


def test_the_worse_plan_of_a_lap_gives_way_to_the_better():
    rough, good = rough_and_good()
    with Race().entered(ROUND) as (shared, _):
        runners = [Runner(shared, timer, is_joining=False) for timer in (rough, good)]
        for runner in runners * 2:
            runner.compare(0.0)
    assert rough.score == good.score


def test_a_worker_that_joins_does_not_impose_its_plan():
    rough, good = rough_and_good()
    before = rough.score
    with Race().entered(ROUND) as (shared, _):
        for runner in [Runner(shared, rough, is_joining=False), Runner(shared, good, is_joining=True)] * 2:
            runner.compare(0.0)
    assert rough.score == good.score == before
