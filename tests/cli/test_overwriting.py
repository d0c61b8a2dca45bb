"""Nothing is overwritten that was not meant to be, and a folder is never half old and half new."""

import os
import shutil
import sys
from pathlib import Path

import pytest

from sitlsp import bundled, read_instance
from sitlsp.files.formats import write_instance, write_start_plan
from tests import plants
from tests.cli.running import assert_refused, sitlsp

OLD, NEW = plants.case("thirds"), bundled.load("demo")
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs modes and links")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SITLSP_HOME", str(tmp_path / "home"))
    for name in ("plant.json", "plant.xlsx", "plant"):
        write_instance(OLD, name)
    write_start_plan(plants.optimal_plan("thirds"), "plan.json")
    os.link("plan.json", "twin.json")
    shutil.copy("plan.json", "plan.html")
    Path("exports").mkdir()
    shutil.copy("plant/demand.csv", "exports")


def contents():
    return {
        path: path.read_bytes() for path in Path().rglob("*") if path.is_file() and "home" not in path.parts
    }


@pytest.mark.parametrize(
    "command",
    [
        "convert plant.xlsx plant/../plant.xlsx",
        "convert plant plant/",
        "convert plant.json plant --with plant/demand.csv",
        "convert plant.json exports",
        "convert template plant.xlsx",
        "convert template plant",
        "generate --shape S1 --out exports",
        "solve plant.json --start plan.json --out plan.json",
        "solve plant.json --start plan.json --out twin.json",
        "follow plant.json plan.json --out plan.json",
        "report plant.json plan.html --out plan.html",
        "roll plant plan.json --add-periods 1 --out plant",
        "roll plant.json plan.json --add-periods 1 --out next.json --plan-out twin.json",
        "study plant --out plant/demand.csv",
    ],
)
def test_without_force_it_is_spared(command):
    before = contents()
    assert_refused(sitlsp(*command.split()), "--force")
    assert contents() == before


def test_with_force_it_is_replaced():
    assert sitlsp("convert", "template", "plant.xlsx", "--force").exit_code == 0
    assert sitlsp("convert", "plant.xlsx", "plant.xlsx", "--force").exit_code == 0
    assert read_instance("plant.xlsx").name == "Example plant"


def test_a_folder_keeps_its_other_things_but_mixes_no_two_plants():
    Path("plant/notes.txt").write_text("mine")
    assert sitlsp("convert", "demo", "plant").exit_code == 0
    assert (read_instance("plant"), Path("plant/notes.txt").read_text()) == (NEW, "mine")
    Path("plant/line_changeover_costs.csv").write_text("from,A\nA,0")
    assert_refused(sitlsp("convert", "plant.json", "plant", "--force"), "line_changeover_costs.csv")


@posix_only
@pytest.mark.parametrize(("out", "file"), [("plant.json", "plant.json"), ("plant", "plant/demand.csv")])
def test_modes_and_links_are_kept(out, file):
    Path(file).chmod(0o600)
    write_instance(OLD, out)
    assert Path(file).stat().st_mode & 0o777 == 0o600
    real = Path(file).rename("real").absolute()
    Path(file).symlink_to(real)
    os.link(real, "other")
    write_instance(NEW, out)
    assert read_instance(out) == NEW
    assert Path(file).is_symlink()
    assert real.samefile("other")


@posix_only
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("steps", [0, 1, 2, 8, 15, 16])
def test_a_folder_is_old_or_new_wherever_its_writer_dies(steps):
    def die(event, _):
        nonlocal steps
        if event in ("os.rename", "os.rmdir") and (steps := steps - 1) < 0:
            os._exit(0)

    if (child := os.fork()) == 0:
        try:
            sys.addaudithook(die)
            write_instance(NEW, "plant")
        finally:
            os._exit(1)
    assert os.waitpid(child, 0)[1] == 0
    assert read_instance("plant") == (NEW if steps else OLD)
    write_instance(OLD, "plant")
    assert read_instance("plant") == OLD
    assert not list(Path("plant").glob(".*"))


def test_one_file_that_cannot_be_written_leaves_the_whole_folder():
    Path("plant/pipes.csv").unlink()
    Path("plant/pipes.csv").mkdir()
    before = contents()
    assert_refused(sitlsp("convert", "demo", "plant"), "pipes.csv")
    assert contents() == before
