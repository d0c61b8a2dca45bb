"""From a shape, a size and a seed to a plant."""

from collections.abc import Callable
from random import Random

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
    shape: str = DEFAULT_SHAPE,
    size: Size | None = None,
    seed: int = 1,
    *,
    options: bool = False,
    floor_rules: bool = False,
) -> Instance:
    """A plant of that shape, in the shape's own size unless one is given. The same seed gives the same plant.

    `options` switches on every plant option, and `floor_rules` every floor rule. All demand can be met.
    """
    return generate_with_plan(shape, size, seed, options=options, floor_rules=floor_rules)[0]


def generate_with_plan(
    shape: str, size: Size | None, seed: int, *, options: bool, floor_rules: bool = False
) -> tuple[Instance, Plan]:
    """Also the plain, costly plan that shows that the demand can be met."""
    if shape not in _RECIPES:
        raise InputError(f"there is no shape {shape!r}; choose from {', '.join(SHAPES)}")
    build, usual_size = _RECIPES[shape]
    size, dice = size or usual_size, Random(f"{shape} {seed}")
    blueprint = build(dice, size)
    if options:
        switch_on_options(dice, blueprint)
    if floor_rules:
        (demo_floor_rules if shape == "demo" else switch_on_floor_rules)(dice, blueprint)
    orders, plan = fit_orders(blueprint, FloorTrial if floor_rules else Trial)
    demand = [
        {"product": row["product"], "period": period["period"], "units": due[row["product"]]}
        for row in blueprint.tables["products"]
        for period, due in zip(blueprint.tables["periods"], orders, strict=True)
        if row["product"] in due
    ]
    name = f"Generated {shape}" + f" {size}" * (size != usual_size)
    if extras := ["options"] * options + ["floor rules"] * floor_rules:
        name += f" with {' and '.join(extras)}"
    return Instance(blueprint.tables | {"name": f"{name}, seed {seed}", "demand": demand}), plan
