import json

import pytest
from hypothesis import given, settings

from sitlsp import InputError, Instance, Result, read_instance, read_plan
from sitlsp.files.containers.json_files import format_json
from sitlsp.files.formats import parse_instance, write_instance, write_plan
from sitlsp.methods.result import Progress, Search
from tests import plants
from tests.model.paper import plant_data


@settings(max_examples=25)
@given(plants.random_plants)
def test_an_instance_comes_back_exactly(instance):
    assert parse_instance({"plant.json": format_json(instance.to_dict())}) == instance


def test_a_result_comes_back_at_full_precision(tmp_path):
    instance, search = plants.case("thirds"), Search("ts", history=(Progress(0.1, 7, 208, 0),))
    result = Result.checked(instance, plants.optimal_plan("thirds"), search, lower_bound=200)
    write_plan(instance, result, tmp_path / "plan.json")
    assert read_plan(tmp_path / "plan.json") == result.plan
    assert Result.from_dict(instance, json.loads((tmp_path / "plan.json").read_bytes())) == result


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_accents_survive_any_unicode_encoding(encoding):
    data = plant_data(("settings", 0, {"name": "Guaraná"}))
    assert parse_instance({"plant.json": json.dumps(data, ensure_ascii=False).encode(encoding)}) == Instance(
        data
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b'{\n "name": plant}', "line 2, column 10"),
        (b'{"name": "A", "name": "B"}', "'name' stands twice"),
        (b"[" * 100_000, "nested"),
        (b'{"format": ' + b"1" * 5000 + b"}", "digits"),
        (b"[]", "an instance is an object"),
    ],
    ids=["syntax", "repeated key", "nesting", "long number", "no object"],
)
def test_damaged_json_is_refused_with_its_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        parse_instance({"plant.json": content})


def test_a_failed_write_leaves_nothing_behind(tmp_path):
    write_instance(plants.case("thirds"), tmp_path / "plant.json")
    with pytest.raises(InputError, match="cannot write"):
        write_instance(plants.case("thirds"), tmp_path / "plant.json" / "inside.json")
    assert [path.name for path in tmp_path.iterdir()] == ["plant.json"]
    assert read_instance(tmp_path / "plant.json") == plants.case("thirds")
