import pytest

from sitlsp import Instance
from sitlsp.analysis import words
from tests.plants import bundled


def test_names_sort_naturally():
    assert sorted(["T10", "t3", "T2", "Can"], key=words.natural_key) == ["Can", "T2", "t3", "T10"]


@pytest.mark.parametrize(
    ("share", "text"), [(0, "0%"), (1e-7, "under 0.1%"), (0.059, "5.9%"), (0.99999, "99.9%"), (1, "100%")]
)
def test_a_part_is_never_rounded_to_all_or_nothing(share, text):
    assert words.percent(share) == text


@pytest.mark.parametrize(("value", "text"), [(1234567.8, "1,234,568"), (2.504, "2.5"), (-1e-9, "0")])
def test_amounts(value, text):
    assert words.amount(value) == text


def test_moments_follow_the_plants_clock():
    plant = bundled("B3")
    dated = Instance(plant.to_dict() | {"start": "2027-03-27T06:00"})
    assert words.moment(dated, 23.9999) == "Sun 28 Mar 06:00"
    assert words.moment(plant, 38.5) == "Day 2 14:30"
    assert words.moment(bundled("S1-I2"), 3.5) == "3.5 h"


def test_long_lists_are_cut():
    assert words.listed(["A"]) == "A"
    assert words.listed(list("ABCDEFG")) == "A, B, C, D and 3 more"
