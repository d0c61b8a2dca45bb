"""Each page's script, run without a browser."""

import pytest
from streamlit import config
from streamlit.testing.v1 import AppTest

from sitlsp import Instance, Plan, Result, bundled
from sitlsp.generator.generate import generate_with_plan
from sitlsp.methods.result import Search
from sitlsp.model.plan import Batch, Run
from sitlsp.ui import progress
from sitlsp.ui.plans import plan_labels
from sitlsp.ui.text import name_pixels, plain
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import SavedPlan, Scenario, Store
from tests.plants import case, optimal_plan


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.setenv("SITLSP_HOME", str(tmp_path))
    monkeypatch.delenv("SITLSP_PASSWORD", raising=False)
    return Desk(Store(tmp_path))


def _script(stem):
    from sitlsp.ui import shell

    shell._render(stem)


def page(stem, desk):
    app = AppTest.from_function(_script, args=(stem,), default_timeout=120)
    app.session_state.desk = desk
    assert not app.run().exception
    return app


def said(app):
    kinds = (app.title, app.subheader, app.markdown, app.info, app.warning, app.error, app.success)
    return " ".join(each.value for kind in kinds for each in kind).replace("\\", "")


def press(app, label):
    assert not next(button for button in app.button if button.label == label).click().run().exception


def first_screen(address):
    usual = config.get_option("server.address")
    config.set_option("server.address", address)
    try:
        return AppTest.from_file(bundled.APP_ROOT / "streamlit_app.py", default_timeout=120).run()
    finally:
        config.set_option("server.address", usual)


def test_the_first_screen_shows_the_demos_plan(desk):
    assert first_screen("127.0.0.1").metric[0].label == "Total cost"


@pytest.mark.parametrize("address", ["0.0.0.0", None])
def test_off_loopback_the_app_stays_closed_without_a_password(desk, address):
    app = first_screen(address)
    assert "SITLSP_PASSWORD" in app.error[0].value
    assert not app.metric


@pytest.mark.parametrize(
    ("stem", "advice"),
    [("schedule", "has no plan yet"), ("solve", "Press **Solve**"), ("compare", "Press **Compare")],
)
def test_a_page_with_nothing_to_show_says_what_to_do(desk, stem, advice):
    desk.open_plant(case("thirds"))
    assert advice in said(page(stem, desk))


def test_a_plant_with_every_option_has_its_proof_and_its_floor_explained(desk):
    plant, plan = generate_with_plan("C1", None, 1, options=True)
    desk.open_plan(SavedPlan.of(plant, Result.checked(plant, plan, Search("hybrid"), lower_bound=1)))
    text = said(page("schedule", desk))
    assert "the safety stock with which the plant must go on" in text
    assert "could save at most" in text


def test_a_plan_with_nothing_in_it_has_a_schedule(desk):
    plant = case("no-demand")
    desk.open_plan(SavedPlan.of(plant, Result.checked(plant, optimal_plan("no-demand"), Search("ts"), 0)))
    assert "This plan bottles nothing" in said(page("schedule", desk))


def test_the_shared_last_step_is_mentioned_only_where_it_was_taken(desk):
    assert not [each for each in page("schedule", desk).caption if "last step" in each.value]
    search = Search("sa", notes={"last_step": {"total_before": 1.0}})
    desk.open_plan(SavedPlan.of(desk.plant, Result.checked(desk.plant, desk.saved_plan.result.plan, search)))
    (note,) = [each.value for each in page("schedule", desk).caption if "last step" in each.value]
    assert note.startswith("Simulated annealing searches without")


def test_a_plant_is_generated_or_the_refusal_is_explained(desk):
    app = page("plant", desk)
    press(app, "Generate")
    generated = desk.plant
    assert (generated.name, desk.saved_plan) == ("Generated demo, seed 1", None)
    app.number_input(key="size-demo-syrups").set_value(200)
    press(app, "Generate")
    assert "200 syrups need at least as many products" in said(app)
    assert desk.plant is generated


def test_the_thesiss_settings_reach_the_search(desk):
    app = page("solve", desk)
    app.selectbox(key="method").set_value("sa").run()
    app.number_input(key="solve-seconds").set_value(0.1)
    app.multiselect(key="setting-moves").set_value([])
    press(app, "Solve")
    assert "the setting moves must be a list of one or more" in said(app)
    app.multiselect(key="setting-moves").set_value(["swap"])
    press(app, "Solve")
    desk.search.wait()
    assert "Simulated annealing finished" in said(app.run())
    assert {record.move for record in desk.saved_plan.result.search.moves} == {"swap"}


def test_searching_on_starts_from_the_plan_and_gives_none_worse(desk):
    given = desk.saved_plan
    desk.search_on(given)
    while not desk.search.history and not desk.search.wait(0.05):
        pass
    desk.search.stop.set()
    desk.search.wait()
    assert desk.search.outcome.result.total <= given.result.total + 1e-6
    assert "Search for longer" in [button.label for button in page("solve", desk).button]


def test_the_page_says_that_the_search_is_being_compiled_only_if_it_is(desk, monkeypatch):
    monkeypatch.setattr(progress, "is_prepared", lambda: False)
    monkeypatch.setattr(progress, "is_compiling", lambda: False)
    assert "being compiled" not in said(page("solve", desk))
    monkeypatch.setattr(progress, "is_compiling", lambda: True)
    assert "being compiled" in said(page("solve", desk))


def test_saved_work_is_listed_and_a_damaged_file_is_explained(desk):
    desk.store.save_scenario(Scenario("Rush order", desk.plant, []))
    app = page("saved", desk)
    app.text_input[0].set_value("North plant")
    press(app, "Save the plant")
    assert "**North plant**" in said(app)
    assert "**Rush order**" in said(app)
    desk.store.path.write_bytes(b"damaged" * 99)
    assert "is damaged" in said(app.run())
    assert page("schedule", desk).metric


def test_markdown_in_a_name_is_escaped():
    assert plain("A*B*\n![x](y)") == r"A\*B\* \!\[x\]\(y\)"


@pytest.mark.parametrize(
    ("refill_cost", "brief"), [(0, "0 h of changeovers, 300 units unmet"), (20, "20, 300 units unmet")]
)
def test_lists_of_plans_leave_out_the_default_shortage_price(desk, refill_cost, brief):
    plant = Instance(
        {
            "periods": [{"period": "W1", "hours": 10}],
            "syrups": [{"syrup": "Cola"}],
            "products": [{"product": "Can", "syrup": "Cola", "litres_per_unit": 1}],
            "lines": [{"line": "L"}],
            "tanks": [{"tank": "T", "max_litres": 1000, "refill_hours": 1, "refill_cost": refill_cost}],
            "rates": [{"line": "L", "product": "Can", "units_per_hour": 100}],
            "demand": [{"product": "Can", "period": "W1", "units": 800}],
        }
    )
    plan = Plan((Batch("B1", "T", "Cola", 500, 0, 1),), (Run("L", "Can", 500, 1, 6, "B1"),))
    for name in ("First", "Second"):
        desk.store.save_plan(SavedPlan(name, plant, Result.checked(plant, plan, Search("hybrid"))))
    desk.open_plant(plant)
    assert f"First · {brief}" in plan_labels(desk).values()
    assert (
        sum(f"{brief} · saved" in each.value.replace("\\", "") for each in page("saved", desk).caption) == 2
    )


def test_a_box_of_names_widens_for_long_ones_up_to_a_limit():
    widths = [name_pixels(["Can", "x" * letters], 220) for letters in (4, 50, 500, 1000)]
    assert widths[0] == name_pixels([], 220) == 220 < widths[1] < widths[2] == widths[3]
