"""Workers that share a round."""

from sitlsp.methods.hybrid.race import Cooling, Race, Runner
from sitlsp.search.forward.starts import jobs_from_lots, jobs_from_plan
from sitlsp.search.lots.setup import first_lots
from tests.plants import bundled, good_plan
from tests.search.test_forward import Search

COOLING = Cooling((100.0, 5.0), (10.0, 1000.0), 1.0, 0.0)


def rough_and_good():
    rough, good = Search(bundled("F1")), Search(bundled("F1"))
    rough.annealer.begin(jobs_from_lots(rough.plant, first_lots(rough.base), 1.0), penalties=(10.0, 10.0))
    jobs = jobs_from_plan(good.instance, good.start, good.plant, good_plan("F1"))
    good.annealer.begin(jobs, penalties=(10.0, 10.0))
    assert good.annealer.score < rough.annealer.score
    return rough.annealer, good.annealer


def test_the_worse_plan_of_a_lap_gives_way_to_the_better():
    rough, good = rough_and_good()
    with Race().entered(COOLING) as (shared, _):
        runners = [Runner(shared, annealer, is_joining=False) for annealer in (rough, good)]
        for runner in runners * 2:
            runner.compare(0.0)
    assert rough.score == good.score


def test_a_worker_that_joins_does_not_impose_its_plan():
    rough, good = rough_and_good()
    before = rough.score
    with Race().entered(COOLING) as (shared, _):
        for runner in [Runner(shared, rough, is_joining=False), Runner(shared, good, is_joining=True)] * 2:
            runner.compare(0.0)
    assert rough.score == good.score == before
