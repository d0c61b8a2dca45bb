from dataclasses import replace
from random import Random

import pytest
from streamlit.testing.v1 import AppTest

from sitlsp import bundled
from sitlsp.studies.design import design_study
from sitlsp.studies.examples import EXAMPLES, example
from sitlsp.studies.store import StudyStore
from tests.studies.made_up_studies import record

PAGE = f"import runpy; runpy.run_path({str(bundled.APP_ROOT / 'pages' / 'study.py')!r})['render']()"


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("SITLSP_HOME", str(tmp_path))
    return StudyStore()


def opened():
    page = AppTest.from_string(PAGE, default_timeout=120).run()
    assert not page.exception
    return page


def press(page, label):
    next(button for button in page.button if button.label.startswith(label)).click().run()
    assert not page.exception


def summary(page):
    return next(table.value for table in page.dataframe if "Wins" in table.value)


def saved(store, runs, total_of):
    study = design_study({"A*B*C": bundled.load("S1-I1")}, ["ts", "sa"], runs, seconds=1)
    store.add_study(study)
    store.add_runs(study.id, (record(*trial, total_of(trial)) for trial in study.trials()))


def test_the_page_opens_on_the_shipped_study(store):
    page = opened()
    assert summary(page)["Runs"].sum() == example(EXAMPLES[0]).outline.run_count
    assert len(page.get("vega_lite_chart")) == 5
    assert any("Expected time" in text.value for text in page.markdown)


def test_a_study_is_started_saved_and_deleted(store):
    page = opened()
    page.selectbox("study-limit").select("Evaluations").run()
    page.number_input("study-evaluations").set_value(200)
    page.number_input("study-runs").set_value(2).run()
    press(page, "Start the study")
    assert page.session_state.desk.kept["study-task"].wait(180)
    assert list(summary(page.run())["Runs"]) == [2, 2, 2]
    press(page, "Delete its 6 runs")
    assert store.entries() == []


def test_ten_thousand_runs_reach_the_browser_as_summaries(store):
    dice = Random(1)
    saved(store, 5000, lambda trial: dice.uniform(200, 900))
    page = opened()
    assert list(summary(page)["Runs"]) == [5000, 5000]
    assert sum(part.proto.ByteSize() for part in [*page.get("vega_lite_chart"), *page.dataframe]) < 100_000


def test_the_page_warns_before_and_after_two_versions_are_mixed(store):
    study = design_study({"P": bundled.load("S1-I1")}, ["ts", "sa"], 1, seconds=1)
    old, new = (record(*trial, 200) for trial in study.trials())
    store.add_study(study)
    store.add_runs(study.id, [old])
    page = opened()
    assert "the runs to come by this one" in page.warning[0].value
    store.add_runs(study.id, [replace(new, version="v2")])
    assert "1 run by an unrecorded one and 1 run by v2" in page.run().warning[0].value


def test_a_study_of_failures_shows_their_cause_and_offers_a_retry(store):
    saved(store, 2, lambda trial: None)
    page = opened()
    assert list(page.dataframe[-1].value["Cause"]) == ["too large"] * 4
    assert "Retry failed runs" in [button.label for button in page.button]


def supply(page, total):
    (editor,) = (table for table in page.dataframe if "Your Z*" in table.value)
    edits = {"edited_rows": {0: {"Your Z*": total}}, "added_rows": [], "deleted_rows": []}
    page.session_state[editor.key] = edits
    press(page, "Save")


def test_a_typed_z_star_is_checked_used_and_kept(store):
    saved(store, 2, lambda trial: 900)
    page = opened()
    supply(page, "0")
    assert "must be a number above 0" in page.error[0].value
    supply(page, "1,000")
    assert list(summary(opened())["Deviation %"]) == [-10, -10]
    assert "no gap" in page.warning[0].value  # as it is under the plant's floor


def test_a_preset_runs_as_printed_or_in_both_forms(store):
    page = opened()
    page.selectbox("study-preset").select("stage2").run()
    assert page.selectbox("study-form-stage2").value == "printed"
    page.selectbox("study-form-stage2").select("both").run()
    assert any("4 plants × 8 methods" in text.value for text in page.markdown)


def test_a_damaged_store_is_explained(store):
    store.path.write_bytes(b"not a database" * 100)
    assert "damaged" in opened().error[0].value
