import threading
from dataclasses import replace

import pytest
from hypothesis import given, settings, strategies

from sitlsp import Instance, Settings, check, solve
from sitlsp.methods.settings import METHOD_FORMS, MOVES
from sitlsp.model.plan import HOURS_TOLERANCE
from tests.plants import OPTIMA, bundled, case, random_floor_plants, random_plants

METHODS = ("ts", "sa", "ga")
every_method = pytest.mark.parametrize("method", METHODS)
usual_settings = strategies.sampled_from([Settings(form=form) for form in METHOD_FORMS])
any_settings = strategies.builds(
    Settings,
    moves=strategies.lists(strategies.sampled_from(MOVES), min_size=1, unique=True),
    forms=strategies.sampled_from(["random", "exhaustive", "both"]),
    choice=strategies.sampled_from("AB"),
    execution=strategies.sampled_from(["V1", "V2"]),
    rule_pairs=strategies.integers(1, 8),
    populations=strategies.integers(1, 4),
    population_size=strategies.integers(2, 14),
    form=strategies.sampled_from(METHOD_FORMS),
)


def with_demand_times(instance, factor):
    data = instance.to_dict()
    return Instance(data | {"demand": [row | {"units": row["units"] * factor} for row in data["demand"]]})


def assert_sound(instance, result):
    verdict = check(instance, result.plan)
    assert verdict.valid
    assert result.search.history[-1].total == pytest.approx(verdict.cost.total, rel=1e-9, abs=1e-4)
    assert result.search.history[-1].unmet_units == pytest.approx(verdict.unmet_units, abs=1e-2)


def assert_batches_are_late(instance, plan):
    draws = plan.runs_by_batch()
    for name, batches in plan.batches_by_tank().items():
        tank = instance.tanks[name]
        before = tank.last_syrup
        for batch in batches[bool(tank.opening_litres) :]:
            first_draw = min(run.start for run in draws[batch.batch])
            hours = instance.tank_change(name, before, batch.syrup).hours
            assert batch.ready == pytest.approx(first_draw, abs=3 * HOURS_TOLERANCE)
            assert batch.ready - batch.start == pytest.approx(hours, abs=3 * HOURS_TOLERANCE)
            before = batch.syrup


def assert_genes_became_the_runs(result):
    genes = result.search.notes["genes"]
    traced = [
        (run["line"], run["start"], gene["product"], run["units"]) for gene in genes for run in gene["became"]
    ]
    assert sorted(traced) == sorted((run.line, run.start, run.product, run.units) for run in result.plan.runs)
    for gene in genes:
        for run in gene["became"]:
            assert run["pair"] is None or gene["pairs"][run["pair"] - 1][:2] == [run["line"], run["tank"]]


@every_method
@settings(max_examples=150)
@given(random_plants, strategies.sampled_from([1, 40, 1500]), usual_settings | any_settings)
def test_any_plant_gets_a_valid_plan_priced_as_the_checker_does(method, instance, evaluations, chosen):
    result = solve(instance, method, evaluations=evaluations, settings=chosen)
    assert_sound(instance, result)
    assert_batches_are_late(instance, result.plan)
    assert_genes_became_the_runs(result)


@settings(max_examples=60)
@given(random_floor_plants, strategies.sampled_from(METHODS))
def test_the_printed_form_keeps_every_floor_rule(instance, method):
    assert_sound(instance, solve(instance, method, evaluations=500, settings=Settings(form="printed")))


@every_method
def test_no_demand_ends_at_once_with_an_empty_plan(method):
    result = solve(with_demand_times(bundled("S1-I2"), 0), method, seconds=600)
    assert (result.plan.runs, result.plan.batches, result.total) == ((), (), 0)
    assert result.search.evaluations == 1


@every_method
def test_impossible_demand_is_met_in_part(method):
    instance = with_demand_times(bundled("S1-I2"), 50)
    result = solve(instance, method, evaluations=2000)
    assert_sound(instance, result)
    assert 0 < result.unmet_units < sum(map(sum, instance.demand.values()))


@every_method
@pytest.mark.parametrize("name", OPTIMA)
def test_cases_get_valid_plans_that_are_never_under_the_optimum(method, name):
    result = solve(case(name), method, evaluations=2000)
    assert_sound(case(name), result)
    assert result.total >= OPTIMA[name] - 0.01


@every_method
@pytest.mark.parametrize("name", ["B3", "C2-options"])
@pytest.mark.parametrize("form", METHOD_FORMS)
def test_large_plants_are_priced_as_the_checker_does(method, name, form):
    assert_sound(bundled(name), solve(bundled(name), method, evaluations=2000, settings=Settings(form=form)))


@every_method
def test_a_plant_short_of_tank_time_has_its_demand_met(method):
    assert solve(bundled("S1-I3"), method, evaluations=1_000_000).unmet_units == 0


@every_method
@pytest.mark.parametrize("workers", [1, 3])
def test_the_same_seed_workers_and_budget_give_the_same_plan(method, workers):
    first, again, other = (
        solve(bundled("A1"), method, evaluations=1500, seed=seed, workers=workers) for seed in (7, 7, 8)
    )
    assert first.plan == again.plan != other.plan


@every_method
@pytest.mark.parametrize(("evaluations", "workers"), [(1, 1), (2, 4), (39, 1), (1001, 3)])
def test_the_budget_is_spent_exactly(method, evaluations, workers):
    result = solve(bundled("S2-I1"), method, evaluations=evaluations, workers=workers)
    assert result.search.evaluations == evaluations


@every_method
def test_stop_returns_the_best_plan_reported(method):
    stop, reports = threading.Event(), []

    def stop_at_the_second(progress):
        reports.append(progress)
        if len(reports) == 2:
            stop.set()

    result = solve(bundled("A2"), method, seconds=600, on_progress=stop_at_the_second, stop=stop)
    assert result.search.stopped
    assert reports[0].evaluations <= reports[1].evaluations <= result.search.evaluations
    assert reports[0].total >= reports[1].total >= result.total - 1e-4


@every_method
def test_a_search_stopped_beforehand_still_has_a_plan(method):
    stop = threading.Event()
    stop.set()
    assert_sound(bundled("A1"), solve(bundled("A1"), method, seconds=600, stop=stop))


@every_method
def test_a_time_limit_ends_the_search_and_its_history_falls(method):
    search = solve(bundled("A1"), method, seconds=0.1).search
    totals = [point.total for point in search.history]
    assert not search.stopped
    assert totals == sorted(totals, reverse=True)


@pytest.mark.parametrize("method", ["ts", "sa"])
@pytest.mark.parametrize("form", ["random", "exhaustive"])
@pytest.mark.parametrize("move", MOVES)
def test_each_of_the_fourteen_moves_improves_on_some_start(method, form, move):
    instance, chosen = bundled("S3-I5"), Settings(moves=(move,), forms=form)
    result = solve(instance, method, evaluations=3000, workers=10, settings=chosen)
    (record,) = result.search.moves
    assert_sound(instance, result)
    assert (record.move, record.form) == (move, form)
    assert 0 < record.improvements <= record.evaluations < 3000


@pytest.mark.parametrize(
    ("method", "change"),
    [
        ("ts", {"moves": MOVES}),
        ("ts", {"forms": "both"}),
        ("ts", {"choice": "A"}),
        ("ts", {"execution": "V2"}),
        ("ts", {"rule_pairs": 2}),
        ("sa", {"choice": "A"}),
        ("sa", {"execution": "V1"}),
        ("sa", {"start_temperature": 1e7}),
        ("sa", {"cooling": 1e-6}),
        ("sa", {"reheat_below": 10}),
        ("ga", {"moves": ("swap",)}),
        ("ga", {"populations": 1}),
        ("ga", {"population_size": 4}),
        ("ga", {"crossover_rate": 0.2}),
        ("ga", {"mutation_rate": 0.1}),
        *((method, {"restarts": False}) for method in METHODS),
        *((method, {"form": "printed"}) for method in METHODS),
    ],
)
def test_each_setting_changes_the_search(method, change):
    def moves_made(chosen):
        records = solve(bundled("S1-I2"), method, evaluations=40_000, settings=chosen).search.moves
        return [replace(record, seconds=0) for record in records]

    assert moves_made(Settings(**change)) != moves_made(Settings())


@every_method
@pytest.mark.parametrize("forms", ["random", "exhaustive"])
def test_a_budget_ends_a_search_in_which_no_move_applies(method, forms):
    data = bundled("S1-I2").to_dict()
    one_gene = Instance(data | {"demand": [{"product": "P1", "period": "W1", "units": 10}]})
    chosen = Settings(moves=("swap", "merge", "shuffle"), forms=forms)
    search = solve(one_gene, method, evaluations=200, settings=chosen).search
    assert search.evaluations == 200
    assert [record.evaluations for record in search.moves] == [0, 0, 0]
