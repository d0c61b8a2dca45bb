from streamlit.testing.v1 import AppTest


def short_plan():
    from sitlsp import Plan, Result
    from sitlsp.methods.result import Search
    from sitlsp.ui import why
    from sitlsp.workspace.store import SavedPlan
    from tests.plants import case

    instance = case("no-line-makes-it")
    saved = SavedPlan.of(instance, Result.checked(instance, Plan(), Search("ts")))
    why.causes(saved)
    why.load(saved)


def test_each_shortage_is_shown_with_its_cause():
    page = AppTest.from_function(short_plan, default_timeout=120).run()
    assert not page.exception
    assert "**No line makes it:** 7 units of B" in page.warning[0].value
    assert "may simply need more time" in page.warning[0].value
    assert [button.label for button in page.button] == ["Search for longer"]
