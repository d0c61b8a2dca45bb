import pytest

from sitlsp import Settings, bundled, solve
from sitlsp.analysis import words
from sitlsp.methods.result import with_bound
from sitlsp.model.costs import floor_cost
from sitlsp.ui.text import plain
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import SavedPlan, Store
from tests.ui.test_pages import page, press, said


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.setenv("SITLSP_HOME", str(tmp_path))
    monkeypatch.delenv("SITLSP_PASSWORD", raising=False)
    desk = Desk(Store(tmp_path))
    desk.open_plant(bundled.load("S1-I2"))
    return desk


def test_both_forms_are_compared_and_a_solutions_genes_are_shown(desk):
    app = page("compare", desk)
    app.number_input(key="compare-seconds").set_value(0.1)
    app.selectbox(key="compare-form").set_value("Both")
    press(app, "Compare the methods")
    for task in desk.comparison:
        task.wait()
    results = {task.title: task.outcome.result for task in desk.comparison}
    assert list(app.run().table[0].value.columns) == list(results)
    assert [result.search.notes.get("form") for result in results.values()] == [
        *["improved", "printed"] * 3,
        None,
    ]
    assert any("decodes every child in full" in caption.value for caption in app.caption)

    assert "Hybrid" not in app.selectbox(key="compare-genes").options
    assert not app.selectbox(key="compare-genes").set_value("Tabu search as printed").run().exception
    rows, shown = app.dataframe[0].value, results["Tabu search as printed"]
    assert set(rows["Period"]) - {""} == {"W1", "W2"}
    assert (rows["Gene"] != "").sum() == len(shown.search.notes["genes"])
    assert sorted(rows["Line"][rows["Run"] != "none"]) == sorted(run.line for run in shown.plan.runs)


def test_saved_plans_with_other_budgets_are_compared_with_a_warning(desk):
    plans = [
        SavedPlan.of(
            desk.plant,
            solve(desk.plant, "sa", evaluations=500, workers=workers, settings=Settings(form=form)),
        )
        for workers, form in ((1, "printed"), (2, "improved"))
    ]
    for saved in plans:
        desk.store.save_plan(saved)
    app = page("compare", desk)
    app.multiselect[0].set_value([saved.id for saved in plans]).run()
    assert "Simulated annealing had 2 workers, against 1 for Simulated annealing as printed." in said(app)


def test_the_best_bound_of_any_saved_plan_holds_for_those_compared(desk):
    results = [solve(desk.plant, method, evaluations=500) for method in ("ts", "sa")]
    plans = [SavedPlan.of(desk.plant, result) for result in results]
    floor = floor_cost(desk.plant)
    others = [SavedPlan("Other", desk.plant, with_bound(results[0], floor + more)) for more in (200, 100)]
    for saved in (*plans, *others):
        desk.store.save_plan(saved)
    app = page("compare", desk)
    figures = app.multiselect[0].set_value([saved.id for saved in plans]).run().table[0].value
    assert list(figures.loc["Can still be saved, at most"]) == [
        plain(words.money(desk.plant, result.total - floor - 200)) for result in results
    ]
