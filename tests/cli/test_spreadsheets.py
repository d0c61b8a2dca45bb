from sitlsp import bundled, read_instance
from tests.cli.running import assert_refused, sitlsp
from tests.files.saving import workbook
from tests.plants import DATA


def test_a_plant_is_converted_through_every_form(tmp_path):
    source = "C1"
    for name in ("plant.xlsx", "folder", "plant.zip", "plant.json"):
        outcome = sitlsp("convert", source, tmp_path / name)
        assert outcome.exit_code == 0
        source = tmp_path / name
    assert read_instance(source) == bundled.load("C1")


def test_the_template_is_solved_to_a_workbook_that_checks(tmp_path):
    plant, plan = tmp_path / "plant.xlsx", tmp_path / "plan.xlsx"
    sitlsp("convert", "template", plant)
    solved = sitlsp("solve", plant, "--method", "ts", "--evaluations", 3000, "--out", plan)
    checked = sitlsp("check", plant, plan)
    assert (solved.exit_code, checked.exit_code, solved.stderr.count("warning")) == (0, 0, 0)
    assert checked.stdout.split("\n\n")[0] in solved.stdout


def test_a_refused_conversion_writes_nothing(tmp_path):
    plant = tmp_path / "plant.xlsx"
    plant.write_bytes(workbook(tanks=[["tank", "max_litres"], ["T1", "1.500"]])["plant.xlsx"])
    assert_refused(sitlsp("convert", plant, tmp_path / "out.json"), "cell B2: '1.500' is ambiguous")
    assert list(tmp_path.iterdir()) == [plant]
    sitlsp("convert", "template", plant, "--force")
    assert_refused(sitlsp("convert", plant, plant), "would replace the input")


def test_convert_says_what_was_understood(tmp_path):
    outcome = sitlsp("convert", DATA / "messy" / "unit-title-thousands.xlsx", tmp_path / "plant.json")
    lines = [" ".join(line.split()) for line in outcome.stdout.splitlines()]
    assert {"products 3", "W1 14,700", "all periods 25,000", "1 conversion, 0 omissions, 0 doubts."} <= set(
        lines
    )
    assert "warning: demand, row 3, column W1, cell B3: is in 'thousands of units'" in outcome.stderr


def test_convert_with_new_demand(tmp_path):
    demand, out = tmp_path / "demand.csv", tmp_path / "next.json"
    demand.write_text("product,W1,W2\nCola 2L,9000,9000")
    convert = ("convert", DATA / "messy" / "clean.json", out)
    assert_refused(sitlsp(*convert, "--with", demand), "--others zero")
    for flags in (("--with", demand, "--others", "zero"), ("--replace", demand)):
        outcome = sitlsp(*convert, *flags)
        assert "The total goes from 25,000 to 18,000." in outcome.stdout
        assert "Cola 2L, W1: units 8,200 -> 9,000" in outcome.stdout
        assert read_instance(out).demand == {"Cola 2L": [9000, 9000], "Cola 1L": [0, 0], "Lime 2L": [0, 0]}
