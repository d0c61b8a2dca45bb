import io
import re

import openpyxl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from sitlsp import InputError, Instance, read_instance
from sitlsp.files.formats import format_instance, parse_instance, template_workbook, write_instance
from sitlsp.model.schema import INSTANCE_TABLES, SETTINGS
from tests.files.saving import unzipped
from tests.plants import bundled, random_plants

SUFFIXES = (".json", ".xlsx", ".zip")
ODD_NAMES = [
    *("0017", "17", "17.0", "NA", "nan", "None", "TRUE", "123456789012345678", "123456789012345679", "1e5"),
    *("=1+1", "+55", "-x", "@home", "'=1+1", "'0017", '="0017"', "\t=cmd", " edge ", "two  spaces", "a\xa0b"),
    *(
        "a\nb",
        "a\r\nb",
        'say "so"',
        '"quoted"',
        '" a"',
        "a,b;c|d",
        "é",
        "e\u0301",
        "\x00\x1b",
        "Total",
        "#REF!",
    ),
    *(
        "_x0041_",
        "_x005F_x0041_",
        "<r>rich</r>",
        "1.23457E+17",
        "03/04/2027",
        "0:30",
        "sep=;",
        "product",
        "🥤",
    ),
]
names = st.sampled_from(ODD_NAMES) | st.text(st.characters(codec="utf-8"), max_size=6).filter(str.strip)
amounts = st.floats(1e-9, 1e12) | st.sampled_from([1.125, 1.5, 0.1 + 0.2, 12.345, 1 / 3, 2**39])


def through(instance, suffix):
    return parse_instance({f"plant{suffix}": format_instance(instance, suffix)})


def plant_of(names, amount):
    """Each name is a period, a syrup and a product."""
    first = names[0]
    return Instance(
        {
            "name": first,
            "start": "2027-03-04T06:00:00.5",
            "periods": [{"period": name, "hours": 1.125} for name in names],
            "syrups": [{"syrup": name} for name in names],
            "products": [{"product": name, "syrup": name, "litres_per_unit": amount} for name in names],
            "lines": [{"line": first, "last_product": names[-1]}],
            "tanks": [{"tank": f"{first}T", "max_litres": amount}],
            "rates": [],
            "demand": [{"product": name, "period": name, "units": amount} for name in [*names, first]],
            "line_changeovers": [{"from": first, "to": name, "hours": amount} for name in names],
            "downtime": [{"resource": first, "start": 0, "end": amount}],
        }
    )


@settings(max_examples=15)
@given(random_plants)
def test_random_plants_come_back_the_same_and_with_no_doubt_about_the_file(instance):
    for suffix in SUFFIXES:
        again = through(instance, suffix)
        assert (again.to_dict(), again.warnings) == (instance.to_dict(), ())


@settings(max_examples=30)
@given(st.lists(names, min_size=1, max_size=8, unique=True), amounts)
@example(ODD_NAMES, 1.125)
def test_odd_names_and_every_digit_come_back(names, amount):
    instance = plant_of(names, amount)
    for suffix in SUFFIXES:
        assert through(instance, suffix).to_dict() == instance.to_dict()


def test_no_name_becomes_a_formula():
    instance = plant_of(ODD_NAMES, 1)
    book = openpyxl.load_workbook(io.BytesIO(format_instance(instance, ".xlsx")))
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert {"=1+1", "0017", "123456789012345678"} <= {cell.value for cell in book["syrups"]["A"]}
    for content in unzipped(format_instance(instance, ".zip")).values():
        assert not re.search(r'(^|,)"?[=+\-@\t]', content.decode("utf-8-sig"), re.MULTILINE)


def test_a_folder_written_again_keeps_no_stale_table(tmp_path):
    for name in ("C2", "S1-I1"):
        write_instance(bundled(name), tmp_path / "plant")
        assert read_instance(tmp_path / "plant") == bundled(name)


def test_an_unknown_suffix_is_not_written(tmp_path):
    with pytest.raises(InputError, match=r"name a \.json, \.xlsx or \.zip file"):
        write_instance(bundled("S1-I1"), tmp_path / "plant.csv")
    assert not list(tmp_path.iterdir())


def test_the_template_is_a_valid_plant_that_explains_every_column():
    content = template_workbook()
    instance = parse_instance({"template.xlsx": content})
    assert instance.warnings == ()
    assert INSTANCE_TABLES.keys() <= instance.to_dict().keys()
    guide = {row[:2]: row[3] for row in openpyxl.load_workbook(io.BytesIO(content))["guide"].values}
    for table, columns in {
        "settings": SETTINGS,
        **{n: t.columns for n, t in INSTANCE_TABLES.items()},
    }.items():
        assert all(guide[table, column.name] == column.meaning for column in columns)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_plant_with_every_floor_rule_comes_back(suffix):
    again = through(bundled("F1"), suffix)
    assert (again, again.warnings) == (bundled("F1"), ())
