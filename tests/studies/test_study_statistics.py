import csv
import json
from dataclasses import replace
from random import Random

import pytest

from sitlsp import bundled
from sitlsp.analysis.fairness import GENETIC_HANDICAP
from sitlsp.studies.records import StudyResults
from sitlsp.studies.statistics import measures
from sitlsp.studies.statistics.curves import Curves
from sitlsp.studies.statistics.effort import pace_note
from sitlsp.studies.statistics.report import report_lines
from sitlsp.studies.statistics.significance import comparisons
from sitlsp.studies.statistics.table import BEST_KNOWN, MIP, run_table, runs_csv
from tests.studies.made_up_studies import results

TS, SA = "Tabu search", "Simulated annealing"
SMALL = results(
    {
        "P1": {"ts": [200, 220, 5000], "sa": [240, 240, None]},
        "P2": {"ts": [150, 150, 150], "sa": [150, 150, 150]},
        "P3": {"ts": [2000, 2000, 2000], "sa": [1000, 1000, 1000]},
    }
)


def test_the_thesis_measures_are_as_worked_out_on_paper():
    ts, sa = measures.summary(measures.by_plant(run_table(SMALL))).to_dict("records")
    assert list(ts.values()) == [TS, 9, 5, pytest.approx(5 / 2), pytest.approx(10 / 2), 2, 4, 0, 2, 1]
    assert list(sa.values()) == [SA, 9, 5, pytest.approx(20 / 2), pytest.approx(40 / 2), 2, 3, 1, 2, 1]


@pytest.mark.parametrize("plant_count", [2, 10])
def test_one_good_run_does_not_win_over_a_method_that_always_meets_demand(plant_count):
    totals = {f"P{n}": {"sa": [200, 1000, 1000], "ts": [990, 995, 999]} for n in range(plant_count)}
    runs = run_table(results(totals)).assign(set="S")
    plants = measures.by_plant(runs)
    ranked = measures.summary(plants)[["Method", "Meet demand", "Wins"]].to_numpy().tolist()
    assert ranked == [[TS, 3 * plant_count, plant_count], [SA, plant_count, 0]]
    best = measures.best_cells(plants)
    assert best[TS].all(axis=None) and not best[SA].any(axis=None)
    (test,) = comparisons(runs)  # though sa has the lower mean, even with its shortages
    assert test.leader == TS
    assert f"meets demand in {3 * plant_count} of {3 * plant_count} runs, against {plant_count}" in str(test)


def test_a_cheaper_method_that_meets_demand_less_often_is_not_called_the_winner():
    (test,) = comparisons(run_table(results({"P": {"sa": [*range(200, 219), 1000], "ts": [300] * 20}})))
    assert test.is_real
    assert str(test).startswith(f"{TS} ranks above {SA}, as it meets demand in 20 of 20 runs, against 19.")


def test_where_no_run_meets_demand_the_winner_still_comes_first():
    plants = measures.by_plant(run_table(results({"P": {"ts": [2000], "sa": [1000]}})))
    assert list(measures.summary(plants)["Method"]) == [SA, TS]


def test_no_method_gains_by_leaving_demand_unmet_on_a_hard_plant():
    totals = {"easy": {"ts": [210], "sa": [220]}, "hard": {"ts": [400], "sa": [5000]}}
    runs = run_table(replace(results(totals), references={"easy": 200, "hard": 200})).assign(set="S")
    plants = measures.by_plant(runs)
    for by_set in (False, True):
        rows = measures.summary(plants, by_set=by_set)[["Deviation %", "Gap %", "Plants in the means"]]
        assert rows.to_numpy().tolist() == [[5, 10, 1], [10, 20, 1]]
    assert list(measures.gap_quartiles(runs)["greatest"]) == [10, 20]
    assert list(measures.plants_by_methods(plants).loc["Set S, mean of 1 of 2"]) == [0, 5, 1, 10]
    assert "leave out hard for all methods" in measures.left_out_note(plants)


def test_a_method_that_never_meets_demand_does_not_stop_the_comparison_of_the_others():
    plants = measures.by_plant(run_table(results({"P": {"ts": [200], "sa": [220], "ga": [5000]}})))
    assert list(measures.summary(plants)["Deviation %"].fillna(-1)) == [0, 10, -1]


def test_a_box_weighs_each_plant_the_same():
    totals = {"easy": {"ts": [200, 200, 200]}, "hard": {"ts": [300, 5000, 5000]}}
    runs = run_table(replace(results(totals), references={"easy": 200, "hard": 200})).assign(set="S")
    assert measures.gap_quartiles(runs)["high"][0] == 100


def test_curves_leave_out_the_runs_that_a_rival_lacks():
    totals = {"small": {"ts": [200], "mip": [200]}, "large": {"ts": [900], "mip": [None]}}
    curves = Curves(run_table(replace(results(totals), references={"large": 200})))
    assert list(curves.time_to_target(0).groupby("label")["share"].last()) == [1, 1]


def test_the_table_of_plants_by_methods_and_the_wins():
    runs = run_table(SMALL)
    assert [line.split() for line in report_lines(runs, is_timed=False)][2:6] == [
        ["P1", "5.00", "(1)", "20.00"],
        ["P2", "0.00", "0.00"],
        ["P3", "-", "(3)", "-", "(3)"],
        ["All", "plants,", "mean", "of", "2", "of", "3", "2.50", "(4)", "10.00", "(3)"],
    ]
    wins = measures.wins(measures.by_plant(runs.assign(set="S")))
    assert wins.to_numpy().tolist() == [["S", TS, 2, 1, 3], ["S", SA, 2, 1, 3]]


def test_a_method_that_priced_fewer_plans_in_the_same_time_is_named():
    runs = run_table(results({"P": {"ts": [200], "sa": [200], "ga": [200], "hybrid": [200]}}))
    note = pace_note(runs.assign(seconds=1.0, evaluations=[900, 880, 300, 10**6]))
    assert f"by {TS}: 33% for Genetic algorithm." in note
    even = runs.assign(seconds=1.0, evaluations=900)
    assert pace_note(even) == GENETIC_HANDICAP
    assert not pace_note(even[even["method"] != "ga"])


def test_a_supplied_z_star_counts_where_there_is_one_unless_another_is_asked_for():
    study = results({"P1": {"ts": [200]}, "P2": {"ts": [200]}}, bundled_name="B3")
    study = StudyResults.from_dict(replace(study, references={"P1": 250}).to_dict())
    assert list(run_table(study)["reference_source"]) == ["supplied", BEST_KNOWN]
    assert run_table(study)["deviation_percent"][0] == -20
    assert set(run_table(study, BEST_KNOWN)["reference_source"]) == {BEST_KNOWN}


def test_nobody_wins_a_plant_that_a_rival_has_not_run_yet():
    runs = run_table(results({"P1": {"ts": [200], "sa": [150]}, "P2": {"ts": [200]}}))
    assert list(measures.summary(measures.by_plant(runs)).set_index("Method")["Wins"][[TS, SA]]) == [0, 1]


@pytest.mark.parametrize(
    ("bundled_name", "mip_total", "preferred", "source", "total"),
    [
        ("B3", 300, "best known", "best known", bundled.best_known("B3")),
        ("B3", 300, MIP, MIP, 300),
        (None, 300, "best known", MIP, 300),
        (None, 5000, MIP, "best run", 200),
    ],
)
def test_z_star_says_where_it_comes_from(bundled_name, mip_total, preferred, source, total):
    runs = run_table(results({"P": {"ts": [200], "mip": [mip_total]}}, bundled_name=bundled_name), preferred)
    assert (runs["reference_source"][0], runs["reference"][0]) == (source, total)
    assert runs["deviation_percent"][0] == pytest.approx(100 * (200 - total) / total)


def test_a_plant_without_avoidable_cost_has_no_gap_but_is_still_compared():
    runs = run_table(results({"P": {"ts": [0, 0], "sa": [0, 5]}}, floor=0))
    assert runs[["gap_percent", "deviation_percent"]].isna().all(axis=None)
    assert Curves(runs).bands().empty
    assert (comparisons(runs)[0].leader, comparisons(runs)[0].ties) == (TS, 1)


def test_moves_are_added_up_for_each_method():
    swap = measures.move_table(run_table(SMALL)).iloc[0]
    assert list(swap) == [TS, "swap", 90, 27, 2.25, 75, 25]


def test_boxes_and_curves():
    runs = run_table(results({"P": {"ts": [200, 210, 220, 230, 5000]}}))
    assert list(measures.gap_quartiles(runs).iloc[0]) == ["P", TS, 0, 5, 15, 25, 30, 4, 1]
    bands, reached = Curves(runs).bands(), Curves(runs).time_to_target(10).set_index("seconds")["share"]
    assert list(bands.iloc[-1]) == [TS, 5, 10, 20, 30]
    assert bands["median"].iloc[0] == 240
    assert [reached.loc[:moment].iloc[-1] for moment in (0.9, 1.9, 5)] == [0, 0.2, 0.4]


def test_a_clean_sweep_of_many_plants_is_real():
    totals = {f"P{n}": {"sa": [210 + n] * 3, "ts": [200] * 3} for n in range(10)}
    (test,) = comparisons(run_table(results(totals)))
    assert test.p_value == pytest.approx(2 / 2**10)  # ten plants, and not thirty runs
    assert str(test).startswith(f"{TS} beats {SA}: cheaper on 10 of 10 plants and dearer on 0.")


def test_more_comparisons_need_more_evidence():
    totals = {"ts": [200] * 6, "sa": [201, 202, 203, 204, 205, 206]}
    assert comparisons(run_table(results({"P": totals})))[0].is_real
    among_three = comparisons(run_table(results({"P": totals | {"ga": range(300, 306)}})))
    assert [test.p_value for test in among_three] == pytest.approx([3 * 2 / 2**6] * 3)
    assert "could be chance" in str(among_three[0])


@pytest.mark.parametrize(
    ("other", "words"), [([200] * 3, "tie on all 3 runs"), ([300] * 3, "too few to tell")]
)
def test_thin_evidence_is_called_thin(other, words):
    assert words in str(comparisons(run_table(results({"P": {"ts": [200] * 3, "sa": other}})))[0])


def test_equal_methods_are_seldom_told_apart():
    dice = Random(1)
    studies = (
        {"P": {m: [dice.uniform(200, 300) for _ in range(20)] for m in ("ts", "sa")}} for _ in range(20)
    )
    assert sum(comparisons(run_table(results(totals)))[0].is_real for totals in studies) <= 3


def test_the_csv_has_plain_headers_and_no_formulas():
    content = runs_csv(run_table(results({"=1+1": {"ts:choice=A": [200.125, None]}})))
    done, failed = csv.DictReader(content.decode("ascii").splitlines())
    assert [done[name] for name in ("instance", "method", "settings", "seed")] == [
        "'=1+1",
        "ts",
        "choice=A",
        "1",
    ]
    assert float(done["total"]) == 200.125
    assert (failed["total"], failed["error"]) == ("", "too large")


def test_results_survive_json_and_the_order_in_which_runs_end():
    assert StudyResults.from_dict(json.loads(json.dumps(SMALL.to_dict()))) == SMALL
    assert runs_csv(run_table(replace(SMALL, records=SMALL.records[::-1]))) == runs_csv(run_table(SMALL))
