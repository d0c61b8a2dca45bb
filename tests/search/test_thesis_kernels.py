"""Steps the engine one evaluation at a time, and looks at its memory in between."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings, strategies

from sitlsp import Settings, check
from sitlsp.methods.settings import METHOD_FORMS, MOVES
from sitlsp.methods.thesis import new_engine
from sitlsp.search.plant import build_plant
from sitlsp.search.reading import read_board
from sitlsp.search.start_state import start_state_of
from sitlsp.search.thesis.work import CHOSEN
from tests.plants import bundled, random_plants

UNLIMITED = 10**15


def engine_for(instance, method, **chosen):
    return new_engine(build_plant(instance, start_state_of(instance)), method, 1, 0, Settings(**chosen))


def steps(engine, count):
    """The engine's control record after each of its smallest steps."""
    for _ in range(count):
        engine.advance(1)
        yield engine.work.control[0].copy()


def solutions(engine):
    work = engine.work
    yield work.current[: work.control["count"][0]]
    for member in work.members.flat:
        yield work.genomes[member["row"], : member["count"]]


@pytest.mark.parametrize("method", ["ts", "sa", "ga"])
@settings(max_examples=40)
@given(random_plants, strategies.sampled_from(["random", "both"]), strategies.sampled_from(METHOD_FORMS))
def test_no_move_or_crossover_loses_demand_or_leaves_it_late(method, instance, forms, form):
    engine = engine_for(
        instance, method, moves=MOVES, forms=forms, form=form, populations=2, population_size=4
    )
    plant = build_plant(instance, start_state_of(instance))
    can_be_made = plant.products["end_maker"] > plant.products["first_maker"]
    need_from = plant.need_from[:, :-1] * can_be_made[:, None]
    for _ in range(15):
        engine.advance(UNLIMITED, 60)
        for genes in filter(len, solutions(engine)):
            planned = np.zeros_like(need_from)
            np.add.at(planned, (genes["product"], genes["period"]), genes["units"])
            planned_from = planned[:, ::-1].cumsum(axis=1)[:, ::-1]
            assert (np.diff(genes["period"]) <= 0).all()
            assert (planned_from <= need_from + 1e-4).all()
            assert planned_from[:, 0] == pytest.approx(need_from[:, 0])


@pytest.mark.parametrize("name", ["S3-I1", "B3", "C2-options"])
@pytest.mark.parametrize("form", METHOD_FORMS)
def test_a_neighbour_priced_by_its_change_costs_the_same_from_scratch(name, form):
    instance = bundled(name)
    engine = engine_for(instance, "ts", execution="V2", form=form)
    plant = build_plant(instance, start_state_of(instance))
    for _ in range(10):
        engine.advance(UNLIMITED, 400)
        plan = read_board(instance, start_state_of(instance), plant, engine.best_board())
        assert check(instance, plan).cost.total == pytest.approx(engine.best[0], rel=1e-9)


@pytest.mark.parametrize("method", ["ts", "sa", "ga"])
def test_the_size_of_the_slices_does_not_change_the_search(method):
    whole, sliced = (engine_for(bundled("S2-I2"), method) for _ in range(2))
    whole.advance(UNLIMITED, 3000)
    while sliced.evaluations < 3000:
        sliced.advance(37, 3000 - sliced.evaluations)
    assert sliced.best == whole.best


def test_a_slice_ends_within_a_sweep_that_prices_nothing():
    engine = engine_for(bundled("B3"), "ts", moves=("merge",), forms="exhaustive")
    engine.advance(1)
    engine.advance(5)
    assert engine.work.control["cursor_gene"][0] == 0 < engine.work.control["cursor_target"][0] <= 5


@pytest.mark.parametrize(
    ("execution", "picks", "repeats"), [("V1", lambda n: 6, lambda n: n), ("V2", lambda n: n, lambda n: 1)]
)
def test_executions_try_seven_tenths_of_the_genes(execution, picks, repeats):
    begun, picked = steps(engine_for(bundled("S3-I5"), "sa", execution=execution), 2)
    tries = int(0.7 * begun["count"] + 0.5)
    assert (begun["picks_left"], picked["tries_left"]) == (picks(tries), repeats(tries))


def test_choice_a_takes_the_moves_in_turn_and_b_at_random():
    def picks(choice):
        controls = steps(engine_for(bundled("S1-I2"), "sa", choice=choice), 2000)
        return [control for control in controls if control["tries_left"]]

    assert all(control["move"] == control["iteration"] % 6 for control in picks("A"))
    assert min(Counter(control["move"] for control in picks("B")).values()) > len(picks("B")) / 10


def test_tabu_search_never_tries_a_tabu_move_and_draws_every_length():
    engine, lengths = engine_for(bundled("S1-I2"), "ts"), set()
    for control in steps(engine, 8000):
        lengths.add(control["tabu_length"])
        assert control["tabu_count"] <= control["tabu_length"]
        assert not control["tries_left"] or control["move"] not in engine.work.tabu[: control["tabu_count"]]
    assert lengths == {1, 2, 3, 4, 5}


def test_tabu_search_goes_to_worse_plans_too():
    engine = engine_for(bundled("S3-I5"), "ts", moves=("shuffle",))
    last_of_iteration = {
        control["iteration"]: engine.work.neighbours["total"][CHOSEN] for control in steps(engine, 1000)
    }
    assert any(after > before for before, after in pairwise(list(last_of_iteration.values())[:-1]))


def test_annealing_cools_by_the_formula_and_reheats_between_neighbourhoods():
    reheats = 0
    for before, after in pairwise(steps(engine_for(bundled("S1-I2"), "sa"), 2000)):
        expected = before["temperature"]
        if after["iteration"] > before["iteration"]:
            reheats += expected < 0.01
            expected = 1000 if expected < 0.01 else expected
        elif after["evaluations"] > before["evaluations"]:
            expected /= 1 + 0.7 * expected
        assert after["temperature"] == pytest.approx(expected)
    assert reheats > 1


def test_leaders_are_no_worse_than_followers_and_the_best_migrates():
    engine, migrations = engine_for(bundled("S1-I2"), "ga", crossover_rate=0.5, restarts=False), 0
    totals = engine.work.members["total"]
    for before, after in pairwise(steps(engine, 3000)):
        tree = totals[after["population"]]
        if not after["undrawn"]:
            assert all(tree[(place - 1) // 3] <= tree[place] for place in range(1, 13))
        if after["population"] < before["population"]:
            migrations += 1
            assert np.roll(totals[:, 0], 1).tolist() == totals[:, 1].tolist()
            assert after["undrawn"] == 11
    assert migrations > 1


def printed_start(name):
    engine = engine_for(bundled(name), "ts", form="printed", moves=("rules",))
    engine.advance(1)
    return engine, next(solutions(engine)).copy()


def test_as_printed_lots_are_of_any_size_and_pairs_are_drawn_freely():
    _, genes = printed_start("B3")
    rates, rules = genes["rates"][:, :4], genes["tank_rules"][:, :4]
    assert not genes["waits"].any()
    assert np.isinf(genes["patience_hours"]).all()
    assert len(set(genes["units"].round(3))) > 0.95 * len(genes)
    assert (rates != rates[:, :1]).any()
    assert (rules % 2).mean() == pytest.approx(0.5, abs=0.05)
    assert (rules[:, 0] % 2 == rules[:, 1] % 2).mean() == pytest.approx(0.5, abs=0.1)


def test_as_printed_the_rules_move_redraws_every_pair():
    engine, before = printed_start("B3")
    kept = []
    for _ in range(40):
        iteration = engine.work.control["iteration"][0]
        while engine.work.control["iteration"][0] == iteration:
            gene, before = engine.work.neighbours["gene"][CHOSEN], next(solutions(engine)).copy()
            engine.advance(1)
        after = next(solutions(engine))
        if len(after) == len(before):
            kept.append((after["tank_rules"][gene, :4] == before["tank_rules"][gene, :4]).mean())
    assert len(kept) > 5
    assert np.mean(kept) < 0.2


@pytest.mark.parametrize("method", ["ts", "sa", "ga"])
def test_as_printed_a_search_never_begins_anew(method):
    engine = engine_for(bundled("S1-I2"), method, form="printed")
    engine.advance(UNLIMITED, 100_000)
    control = engine.work.control[0]
    assert control["stalled"] > 2 * control["stall_limit"]
