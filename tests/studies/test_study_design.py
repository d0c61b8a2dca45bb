import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from sitlsp import InputError, Instance, Settings, bundled
from sitlsp.studies.design import design_study
from sitlsp.studies.examples import EXAMPLES, example
from sitlsp.studies.presets import FORM_NAMES, PRESETS, in_form
from sitlsp.studies.records import TrialRecord
from sitlsp.studies.runner import trials_left
from sitlsp.studies.store import StudyStore
from sitlsp.studies.variants import parse_variant
from sitlsp.workspace.database import StoreError

PLANT = bundled.load("S1-I1")
EDITED = Instance(PLANT.to_dict() | {"shortage_cost": 5})


def study(plant=PLANT, variants=("ts", "sa"), runs=2, **options):
    return design_study({"P": plant}, variants, runs, **options)


def test_a_variant_carries_its_settings():
    assert parse_variant("sa:cooling=0.5:rule_pairs=2:moves=swap+merge:choice=A") == (
        "sa",
        Settings(cooling=0.5, rule_pairs=2, moves=("swap", "merge"), choice="A"),
    )
    assert {"reverse", "shuffle"}.isdisjoint(parse_variant("ts:moves=5")[1].moves)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"variants": ["best"]}, "method must be"),
        ({"variants": ["ts:speed=9"]}, "no setting 'speed'"),
        ({"variants": ["ts:choice=C"]}, "A or B"),
        ({"variants": ["ts:choice=A:choice=B"]}, "twice"),
        ({"variants": ["ga:populations=2.5"]}, "whole number"),
        ({"variants": []}, "at least one"),
        ({"seconds": float("nan")}, "seconds must be"),
        ({"runs": 10**9}, "the limit is"),
    ],
)
def test_a_bad_design_is_refused_before_any_run(options, cause):
    with pytest.raises(InputError, match=cause):
        study(**options)


@pytest.mark.parametrize("preset", PRESETS.values(), ids=PRESETS)
def test_a_preset_compares_different_things_under_different_labels(preset):
    for form in FORM_NAMES:
        variants = in_form(preset.variants, form)
        labels = study(variants=variants).outline.labels
        assert len({*map(parse_variant, variants)}) == len({*labels.values()}) == len(variants)
    assert all(map(bundled.best_known, preset.plants))
    assert {parse_variant(variant)[1].form for variant in in_form(preset.variants, preset.form)} == {
        "printed"
    }


def test_a_form_goes_only_to_the_thesis_methods_that_name_none():
    variants = in_form(["hybrid", "ts:choice=A", "sa:form=improved"], "both")
    assert variants == ("hybrid", "ts:form=printed:choice=A", "ts:choice=A", "sa:form=improved")
    assert list(study(variants=variants).outline.labels.values())[1:3] == [
        "Tabu search as printed",
        "Tabu search",
    ]


def test_an_edited_plant_is_another_study_with_no_best_known_total():
    assert study().id == study(name="Renamed", seconds=10).id
    assert len({study().id, study(EDITED).id, study(seconds=1).id, study(variants=["ts"]).id}) == 4
    assert study(EDITED).outline.plants["P"].bundled_name is None


def test_the_expected_time_shares_the_runs_among_the_workers():
    long = study(runs=50, seconds=60)
    assert long.expected_seconds(long.trials(), workers=4) == pytest.approx(25 * 60, rel=0.01)


def test_the_store_keeps_the_plants_and_offers_failed_runs_again(tmp_path):
    store, saved = StudyStore(tmp_path), study(EDITED, name="'; DROP TABLE runs; --")
    done, failed, *rest = saved.trials()
    store.add_study(saved)
    store.add_runs(saved.id, [TrialRecord(*done, 5.0, 0.0), TrialRecord(*failed, error="crashed")])
    assert store.study(saved.id) == saved
    assert store.study(saved.id).id == saved.id
    assert trials_left(saved, store) == [failed, *rest]
    assert [(entry.ended, entry.failed) for entry in store.entries()] == [(2, 1)]
    store.delete(saved.id)
    assert store.entries() == []
    with pytest.raises(StoreError, match="no longer saved"):
        store.add_runs(saved.id, [replace(TrialRecord(*done), total=1.0)])


@pytest.mark.parametrize(
    ("damage", "cause"),
    [("PRAGMA user_version = 2", "newer version"), ("UPDATE studies SET outline = x'00'", "damaged")],
)
def test_a_doubtful_file_is_explained_and_left_alone(damage, cause, tmp_path):
    store = StudyStore(tmp_path)
    store.add_study(study())
    with closing(sqlite3.connect(store.path, isolation_level=None)) as database:
        database.execute(damage)
    before = store.path.read_bytes()
    with pytest.raises(StoreError, match=cause):
        store.entries()
    assert store.path.read_bytes() == before


@pytest.mark.parametrize("key", EXAMPLES)
def test_an_example_is_a_whole_preset_with_equal_budgets(key):
    shipped = example(key)
    preset = PRESETS[key.removesuffix("-improved")]
    form = preset.form if key in PRESETS else "improved"
    assert tuple(shipped.outline.plants) == preset.plants
    assert shipped.outline.variants == in_form(preset.variants, form)
    assert {record.evaluations for record in shipped.records} == {shipped.outline.evaluations}
    assert len({record.trial for record in shipped.records}) == shipped.outline.run_count


@pytest.mark.parametrize(
    ("text", "is_on"), [("False", False), ("false", False), ("0", False), ("True", True)]
)
def test_a_switch_means_what_it_says(text, is_on):
    assert parse_variant(f"ts:restarts={text}")[1].restarts is is_on


def test_the_printed_form_is_a_setting_that_takes_no_restarts():
    assert parse_variant("ts:form=printed:choice=A") == ("ts", Settings(form="printed", choice="A"))
    with pytest.raises(InputError, match="the printed form has no restarts"):
        parse_variant("ts:form=printed:restarts=on")
    with pytest.raises(InputError, match="form must be improved or printed"):
        parse_variant("ts:form=random")


@pytest.mark.parametrize("text", ["", "never", "2"])
def test_a_switch_takes_no_other_word(text):
    with pytest.raises(InputError, match="restarts must be True or False"):
        parse_variant(f"ts:restarts={text}")
