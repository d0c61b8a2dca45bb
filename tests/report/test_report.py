import json
import re
from html.parser import HTMLParser
from typing import NamedTuple

import pandas as pd
import pytest

from sitlsp import Instance, Plan, Result, bundled
from sitlsp.analysis import words
from sitlsp.files.formats import read_plan_and_bound, write_instance, write_plan
from sitlsp.methods.result import Search
from sitlsp.planner.changes import changes
from sitlsp.report import lists_html, report_html
from sitlsp.report.changes import changes_html
from sitlsp.scenarios.answer import Question, answer
from sitlsp.scenarios.changes import Speed
from sitlsp.scenarios.effort import Effort
from sitlsp.scenarios.improvements import Ranking
from tests.cli.running import assert_refused, sitlsp
from tests.plants import DATA, case, optimal_plan
from tests.scenarios.small_works import BEST, PLANT


class Quoted(NamedTuple):
    """Stands for a what-if's answer."""

    said: str

    def in_words(self):
        return self.said

    def table(self):
        return pd.DataFrame({self.said: {"Price": "2,000"}})


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        if self.tags and self.tags[-1] != "style":
            self.text += data.replace("\u00a0", " ")


def result_of(instance, plan, bound=None):
    return Result.checked(instance, plan, Search("ts"), bound)


def page_of(instance, plan, **options):
    return Page(report_html(instance, result_of(instance, plan), proof_seconds=0, **options))


def test_the_report_stands_alone_leads_with_service_and_ends_with_the_proof():
    instance, result = bundled.load("demo"), bundled.demo_result()
    page = Page(report_html(instance, result, proof_seconds=0))
    first_page, _, second_page = page.text.partition("The coming week")
    for expected in ("Draft", f"{result.total:,.0f}", "meets all demand", "bottleneck", "must be decided"):
        assert expected in first_page
    assert "could save" not in first_page and "could save" in second_page.strip().splitlines()[-1]
    assert page.tags.count("svg") == 3
    assert not {"script", "link", "img", "image", "a", "table"} & set(page.tags)
    ids = [value for name, value in page.attributes if name == "id"]
    assert len(ids) == len(set(ids))
    assert {value[5:-1] for name, value in page.attributes if name == "clip-path"} <= set(ids)


def test_the_full_report_adds_the_lists_and_shows_no_unused_option():
    text = page_of(case("thirds"), optimal_plan("thirds"), full=True).text
    assert all(title in text for title in ("Costs", "days of cover", "Lists for the floor", "Syrup room"))
    assert not re.search("dump|owed|warehouse|late deliv|overtime left", text.lower())


def test_a_warehouse_that_overflows_is_a_decision():
    tables = case("thirds").to_dict() | {"warehouse_units": 20, "overflow_cost": 1, "demand": []}
    made = sum(run.units for run in optimal_plan("thirds").runs)
    assert f"by up to {made - 20:,.0f} units" in page_of(Instance(tables), optimal_plan("thirds")).text


def test_the_floor_gets_the_coming_week_unless_more_is_asked_for():
    instance, plan = bundled.load("demo-trucks"), bundled.demo_result("demo-trucks").plan
    week, two = (Page(lists_html(instance, plan, n, standing="Issued, no. 3")).text for n in (1, 2))
    tuesday = words.day(instance, 8 * 24)
    assert tuesday in two and f"{tuesday}," not in week
    assert week.count("Issued, no. 3") == 1 + len(instance.lines) + 1


def test_the_list_of_changes_has_a_table_for_each_line_and_the_syrup_room():
    found = changes(case("thirds"), Plan(), optimal_plan("thirds"))
    assert Page(changes_html(found, "New", "Issued")).tags.count("table") == len(case("thirds").lines) + 1


def test_an_empty_plan_has_a_report():
    assert "There is no demand" in page_of(case("no-demand"), Plan()).text
    assert "may simply need more time" in page_of(case("thirds"), Plan()).text


@pytest.mark.parametrize(
    "name",
    ['</style></svg><script>"{{7*7}}"&amp;</script>', "__proto__", "可乐 🥤 كولا" * 9 + "!"],
)
def test_names_stay_text(name):
    def renamed(tables):
        text = json.dumps(tables)
        for old, ending in {"A": "", "Cola": "", "W1": "", "T1": "", "B1": "", "L1": "\x07"}.items():
            text = text.replace(f'"{old}"', json.dumps(name + ending))
        return json.loads(text)

    instance = Instance(renamed(case("tank-is-the-limit").to_dict()) | {"name": name})
    plan = Plan.from_dict(renamed(optimal_plan("tank-is-the-limit").to_dict()))
    page = page_of(instance, plan, what_ifs=[(name, Quoted(name))], full=True)
    assert "script" not in page.tags
    assert f"3,000 units of {name}" in page.text
    assert "\x07" not in page.text


def test_a_long_horizon_shares_timelines_among_periods():
    tables = case("thirds").to_dict()
    tables["periods"] += [{"period": f"Later {number}", "hours": 24} for number in range(2000)]
    page = page_of(Instance(tables), optimal_plan("thirds"), full=True)
    assert "Later 1999" in page.text
    assert page.tags.count("svg") < 30


def test_methods_are_compared_and_share_a_bound():
    instance = case("thirds")
    best, idle = result_of(instance, optimal_plan("thirds")), result_of(instance, Plan(), bound=200)
    compared = {"Annealing": best, "Idling": idle}
    text = Page(report_html(instance, best, compared)).text
    assert "Annealing won with a total of 208" in text
    assert "no plan costs less than 200" in text


def test_what_ifs_are_quoted_and_those_that_do_not_fit_are_counted():
    what_ifs = [(f"Change {number}", Quoted(f"Answer {number}. " * 60)) for number in range(5)]
    text = page_of(case("thirds"), optimal_plan("thirds"), what_ifs=what_ifs).text
    assert f"Change 2. {what_ifs[2][1].said}" in text
    assert "The full report has 1 more what-if." in text


def test_a_stored_bound_holds_only_for_the_plant_it_was_proven_for(tmp_path):
    instance, path = case("thirds"), tmp_path / "plan.json"
    write_plan(instance, result_of(instance, optimal_plan("thirds"), bound=205), path)
    assert read_plan_and_bound(path, instance)[1] == 205
    assert read_plan_and_bound(path, Instance(instance.to_dict() | {"shortage_cost": 0.1}))[1] is None
    path.write_text(json.dumps(json.loads(path.read_text()) | {"lower_bound": 208.0}))
    assert read_plan_and_bound(path, instance)[1] is None


def test_the_command_proves_its_own_bound_for_an_edited_plant(tmp_path):
    instance, (plant, plan, out) = case("thirds"), (tmp_path / n for n in ("i.json", "p.json", "r.html"))
    write_plan(instance, result_of(instance, optimal_plan("thirds"), bound=208), plan)
    write_instance(Instance(instance.to_dict() | {"shortage_cost": 0}), plant)
    assert sitlsp("report", plant, plan, "--out", out, "--compare", plan).exit_code == 0
    text = Page(out.read_text(encoding="utf-8")).text
    assert "could save at most 208" in text
    assert "A tie" in text


def test_the_command_refuses_a_plan_of_another_plant_and_a_bad_name(tmp_path):
    plan, out = DATA / "plans" / "B3.json", tmp_path / "report.html"
    assert_refused(sitlsp("report", "demo", plan, "--out", out), "is not a valid plan of")
    assert_refused(sitlsp("report", "B3", plan, "--out", tmp_path / "report.pdf"), "must end in .html")
    assert not list(tmp_path.iterdir())


def test_check_gives_the_cause_of_unmet_demand():
    name = "tank-is-the-limit.json"
    output = sitlsp("check", DATA / "cases" / name, DATA / "cases" / "plans" / name).stdout
    assert "3,000 units of A" in output
    assert "The bottleneck is tank T1" in output


def test_a_saved_answer_comes_with_its_words_and_its_price():
    changes = [Speed(percent=150, price=2000)]
    found = answer(Question(PLANT, BEST.plan, changes), Effort(depth=0.05, cores=1))
    ranking = Ranking({"Faster": found}, {})
    text = Page(report_html(PLANT, BEST, what_ifs=[("B", found), ("Help", ranking)], proof_seconds=0)).text
    assert f"B ({found.question.in_words()}). {found.in_words()}" in text
    assert "2,000" in found.in_words() and ranking.basis() in text
