"""A program written against version 0.1.0 keeps working. Things may be added, and none taken away."""

import json

import pytest

from sitlsp import bundled
from tests.plants import DATA
from tests.promises.surface import surface

RELEASED = json.loads((DATA / "release" / "surface.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def today():
    return surface()


def takes_every_call(now, before):
    """Old parameters keep their names, places and defaults, and new ones are optional."""
    by_name = {each.strip("*="): each for each in now}
    old_names = [each.strip("*=") for each in before]
    positional = [each.strip("=") for each in before if not each.startswith("*")]
    return (
        [each.strip("=") for each in now[: len(positional)]] == positional
        and by_name.keys() >= set(old_names)
        and all(by_name[each.strip("*=")].endswith("=") for each in before if each.endswith("="))
        and all(each.endswith("=") for name, each in by_name.items() if name not in old_names)
    )


def test_every_call_is_still_taken(today):
    calls = today["calls"]
    changed = {
        path: calls.get(path)
        for path, before in RELEASED["calls"].items()
        if path not in calls or not takes_every_call(calls[path], before)
    }
    assert changed == {}


@pytest.mark.parametrize("now", [["b=", "a"], ["a", "b"], ["a"], ["a", "b=", "*c"], ["a", "*b="]])
def test_a_call_that_breaks_is_noticed(now):
    assert not takes_every_call(now, ["a", "b="])


def test_every_attribute_is_still_there(today):
    lost = [
        f"{path}.{name}"
        for path, names in RELEASED["attributes"].items()
        for name in names
        if name not in today["attributes"].get(path, ())
    ]
    assert lost == []


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_a_command_keeps_its_arguments_and_options(today, command):
    now, before = today["commands"][command], RELEASED["commands"][command]
    assert set(now) >= set(before)
    assert now.count("ARGUMENT") == before.count("ARGUMENT")


def test_every_page_keeps_its_address(today):
    assert set(today["pages"]) >= set(RELEASED["pages"])
    assert all((bundled.APP_ROOT / "pages" / f"{stem}.py").exists() for stem in RELEASED["pages"])
