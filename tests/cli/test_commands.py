import json
import os
import signal
import subprocess
import sys

import pytest

from sitlsp import Instance, bundled, check, read_instance, read_plan
from sitlsp.cli.terminal import progress_bar
from tests.cli.running import ROOT, assert_refused, sitlsp, started
from tests.model.paper import plant_data
from tests.plants import DATA

QUICKLY = ("--method", "ts", "--evaluations", 300)


def saved(path, data):
    path.write_text(json.dumps(data))
    return path


def test_a_solved_plan_is_written_and_checks_to_the_same_costs(tmp_path):
    plant, out = saved(tmp_path / "plant.json", plant_data()), tmp_path / "plan.json"
    solved = sitlsp("solve", plant, *QUICKLY, "--seed", 3, "--out", out)
    checked, document = sitlsp("check", plant, out), json.loads(out.read_text())
    assert solved.exit_code == checked.exit_code == 0
    assert (document["search"]["method"], document["search"]["seed"]) == ("ts", 3)
    assert f"{document['cost']['total']:,.2f}" in checked.stdout
    assert checked.stdout.split("\n\n")[0] in solved.stdout
    assert "avoidable cost" in solved.stdout


def test_unmet_demand_is_said_and_is_no_failure():
    outcome = sitlsp("solve", DATA / "cases" / "no-line-makes-it.json", *QUICKLY)
    assert outcome.exit_code == 0
    assert "Unmet demand: 7 of" in outcome.stdout


def test_a_search_from_a_plan_is_no_worse_and_says_what_could_be_saved(tmp_path):
    start, out = DATA / "plans" / "S3-I5.json", tmp_path / "plan.json"
    outcome = sitlsp("solve", "S3-I5", "--start", start, "--evaluations", 300, "--workers", 1, "--out", out)
    before, after = (check(bundled.load("S3-I5"), read_plan(path)).cost.total for path in (start, out))
    assert after <= before + 0.01
    saving = after - json.loads(out.read_text())["lower_bound"]
    assert (
        "proven optimal" if saving < 0.01 else f"At most {saving:,.2f} can still be saved"
    ) in outcome.stdout


def test_check_lists_broken_rules_with_status_1(tmp_path):
    plan = read_plan(DATA / "plans" / "S1-I2.json").to_dict()
    plan["runs"][0]["units"] += 1
    outcome = sitlsp("check", "S1-I2", saved(tmp_path / "plan.json", plan))
    assert outcome.exit_code == 1
    assert outcome.stdout.startswith("rule 2: line")


def test_every_fault_of_an_instance_goes_to_standard_error(tmp_path):
    data = plant_data(("rates", 0, {"units_per_hour": 0}), ("demand", 0, {"units": -1}))
    outcome = sitlsp("solve", saved(tmp_path / "plant.json", data))
    assert_refused(outcome, "rates, row 1 (L1, Can), column units_per_hour")
    assert_refused(outcome, "demand, row 1 (Can, W1), column units")
    assert outcome.stdout == ""


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("solve absent.json", "cannot read absent.json"),
        ("check demo absent.json", "cannot read absent.json"),
        ("solve demo --seconds 0", "--seconds"),
        ("solve demo --seconds nan", "seconds must be"),
        ("solve demo --method best", "--method"),
        ("solve demo --seconds 9999 --out absent/plan.json", "cannot write absent/plan.json"),
        ("solve demo --seconds 9999 --out plan.txt", ".json or .xlsx"),
        ("solve plant.json --seconds 9999 --out ./plant.json", "would replace the input"),
        ("generate --lines 0", "lines must be"),
        ("app --port 70000", "--port"),
    ],
)
def test_bad_usage_is_refused_before_any_search(arguments, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path / "plant.json", plant_data())
    assert_refused(sitlsp(*arguments.split()), cause)
    assert [path.name for path in tmp_path.iterdir()] == ["plant.json"]


def test_names_stay_text_and_warnings_go_to_standard_error(tmp_path):
    data = plant_data(("settings", 0, {"name": "[/red] \x1b[2J plant", "[bold]x": 1}))
    outcome = sitlsp("solve", saved(tmp_path / "plant.json", data), *QUICKLY)
    assert outcome.stdout.startswith(r"[/red] \x1b[2J plant")
    assert "warning: settings, column [bold]x" in outcome.stderr


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_ctrl_c_during_the_progress_bar_keeps_the_best_plan(tmp_path):
    screen, terminal = os.openpty()
    arguments = ("solve", "demo", "--method", "ts", "--seconds", 600, "--out", tmp_path / "plan.json")
    streams = {"stdout": subprocess.PIPE, "stderr": terminal, "env": os.environ | {"TERM": "xterm"}}
    with started("sitlsp", *arguments, **streams) as process:
        os.close(terminal)
        shown = b""
        while b"best " not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        assert b"stopped early" in process.communicate(timeout=60)[0]
    os.close(screen)
    assert process.returncode == 0
    assert check(bundled.load("demo"), read_plan(tmp_path / "plan.json")).valid


def test_generate_prints_or_writes_the_same_plant(tmp_path):
    arguments = ("generate", "--shape", "B1", "--products", 4, "--periods", 5, "--options", "--seed", 7)
    assert sitlsp(*arguments, "--out", tmp_path / "new.json").exit_code == 0
    plant = read_instance(tmp_path / "new.json")
    assert plant == Instance(json.loads(sitlsp(*arguments).stdout))
    assert (len(plant.products), len(plant.periods), len(plant.lines)) == (4, 5, 6)


def test_the_command_line_starts_without_the_heavy_libraries():
    code = "import sys, sitlsp.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert not {"numba", "pandas", "scipy", "highspy", "streamlit"} & set(loaded)


def test_the_progress_bar_draws_its_words(monkeypatch, capsys):
    monkeypatch.setenv("FORCE_COLOR", "1")  # a bar is drawn only on a terminal
    with progress_bar() as bar:
        bar.add_task("Searching", total=1)
    assert "Searching" in capsys.readouterr().err
