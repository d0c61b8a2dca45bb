"""From a shape, a size and a seed to a plant."""

from collections.abc import Callable
from random import Random

from sitlsp.generator import dated
from sitlsp.generator.blueprint import Blueprint
from sitlsp.generator.demo import DEMO_SIZE, demo_floor_rules, demo_plant
from sitlsp.generator.floor import switch_on_floor_rules
from sitlsp.generator.floor_trial import FloorTrial
from sitlsp.generator.industrial import industrial_plant, realistic_plant
from sitlsp.generator.options import switch_on_options
from sitlsp.generator.size import Size
from sitlsp.generator.small import small_plant
from sitlsp.generator.trial import Trial, fit_orders
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan

_RECIPES: dict[str, tuple[Callable[[Random, Size], Blueprint], Size]] = {
    "S1": (small_plant, Size(2, 2, 2, 1, 2)),
    "S2": (small_plant, Size(3, 2, 3, 2, 3)),
    "S3": (small_plant, Size(4, 2, 4, 2, 4)),
    "A1": (industrial_plant, Size(5, 9, 33, 11, 1)),
    "A2": (industrial_plant, Size(6, 9, 49, 14, 2)),
    "A3": (industrial_plant, Size(6, 9, 58, 15, 3)),
    "B1": (industrial_plant, Size(6, 10, 52, 19, 1)),
    "B2": (industrial_plant, Size(6, 10, 56, 19, 2)),
    "B3": (industrial_plant, Size(6, 10, 65, 21, 3)),
    "C1": (realistic_plant, Size(3, 5, 18, 7, 4)),
    "C2": (realistic_plant, Size(6, 10, 65, 21, 4)),
    "demo": (demo_plant, DEMO_SIZE),
}
SHAPES = {shape: size for shape, (_, size) in _RECIPES.items()}
DEFAULT_SHAPE = "C1"


def generate(
    shape: str = DEFAULT_SHAPE, size: Size | None = None, seed: int = 1, **switches: bool
) -> Instance:
    """A plant of that shape, in the shape's own size unless one is given. The same seed gives the same plant.

    The switches are `options` for every plant option, `floor_rules` for every floor rule, `by_the_day` for
    trucks, orders and cover, and `peak` for a season with overtime and operators, which includes the floor
    rules. All demand can be met.
    """
    return generate_with_plan(shape, size, seed, **switches)[0]


def generate_with_plan(
    shape: str,
    size: Size | None,
    seed: int,
    *,
    options: bool = False,
    floor_rules: bool = False,
    by_the_day: bool = False,
    peak: bool = False,
) -> tuple[Instance, Plan]:
    """Also the plain, costly plan that shows that the demand can be met."""
    if shape not in _RECIPES:
        raise InputError(f"there is no shape {shape!r}; choose from {', '.join(SHAPES)}")
    build, usual_size = _RECIPES[shape]
    size, dice = size or usual_size, Random(f"{shape} {seed}")
    blueprint = build(dice, size)
    if options:
        switch_on_options(dice, blueprint)
    if floor_rules or peak:
        (demo_floor_rules if shape == "demo" else switch_on_floor_rules)(dice, blueprint)
    if peak:
        dated.switch_on_peak(blueprint)
    plant = dated.on_a_rota(blueprint.tables) if peak else Instance(blueprint.tables | {"demand": []})
    orders, plan = fit_orders(blueprint, FloorTrial(plant) if floor_rules or peak else Trial(plant))
    demand = [
        {"product": row["product"], "period": period["period"], "units": due[row["product"]]}
        for row in blueprint.tables["products"]
        for period, due in zip(blueprint.tables["periods"], orders, strict=True)
        if row["product"] in due
    ]
    name = f"Generated {shape}" + f" {size}" * (size != usual_size)
    switches = {"options": options, "floor rules": floor_rules, "trucks": by_the_day, "a peak": peak}
    if extras := [switch for switch, is_on in switches.items() if is_on]:
        name += f" with {' and '.join(extras)}"
    tables = blueprint.tables | {"name": f"{name}, seed {seed}", "demand": demand}
    if peak:
        tables = dated.with_peak(tables)
    if by_the_day:
        tables = dated.by_the_day(dice, tables)
    return Instance(dated.with_stock_for(plan, tables) if peak or by_the_day else tables), plan
