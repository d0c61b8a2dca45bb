"""Valid but careless plans for any plant, with every feature that the rules allow."""

import random
from dataclasses import replace

from hypothesis import strategies

from sitlsp import Plan, check
from sitlsp.model.plan import Batch, Run
from tests.plants import random_plant


def rough_plan(instance, seed, attempts=30):
    """Adds random batches, each with a few runs, and keeps those that leave the plan valid."""
    dice = random.Random(seed)
    plan = Plan(tuple(_opening_batches(instance)))
    for number in range(attempts):
        tank = dice.choice(list(instance.tanks.values()))
        loads = plan.batches_by_tank()[tank.name]
        if len(loads) == 1 and loads[0].batch == f"opening {tank.name}" and dice.random() < 0.5:
            batch = loads[0]
        else:
            batch = _new_batch(instance, plan, tank, f"B{attempts - number}", dice)
        trial = _with_runs(instance, plan, batch, dice)
        if check(instance, trial).valid:
            plan = trial
    return plan


def quiet_hour(plan, seed):
    """An hour that no run crosses."""
    dice = random.Random(seed)
    edges = [hour for run in plan.runs for hour in (run.start, run.end, run.start - dice.random())]
    edges += [batch.ready - dice.random() for batch in plan.batches]
    quiet = [hour for hour in edges if hour > 0 and not any(run.start < hour < run.end for run in plan.runs)]
    return dice.choice(quiet or [0])


def _situation(seed, keeps):
    instance = random_plant(seed)
    plan = rough_plan(instance, seed)
    return instance, plan, quiet_hour(plan, seed) if keeps else 0


# A plant, a plan for it, and the hour until which that plan is kept.
situations = strategies.builds(_situation, strategies.integers(0, 10**9), strategies.booleans())


def past(plan, hour):
    """All that a plan has done, or begun, before an hour."""
    last_draws = {name: max(run.end for run in runs) for name, runs in plan.runs_by_batch().items()}
    started = [batch for batch in plan.batches if batch.start < hour - 1e-7]
    return (
        {run for run in plan.runs if run.start < hour - 1e-7},
        {replace(batch, dumped_litres=0) for batch in started},
        {
            (b.batch, b.dumped_litres)
            for b in started
            if b.dumped_litres and last_draws.get(b.batch, 0) <= hour
        },
    )


def _opening_batches(instance):
    for name, tank in instance.tanks.items():
        if litres := tank.opening_litres:
            yield Batch(f"opening {name}", name, tank.last_syrup, litres, 0, 0, litres)


def _wait(dice):
    return dice.choice([0, 0, dice.uniform(0, 2), dice.uniform(0, 8)])


def _new_batch(instance, plan, tank, name, dice):
    loads, draws = plan.batches_by_tank()[tank.name], plan.runs_by_batch()
    syrup = dice.choice([syrup for owner, syrup in instance.litre_costs if owner == tank.name])
    start = max([run.end for batch in loads for run in draws[batch.batch]], default=0) + _wait(dice)
    hours = instance.tank_change(tank.name, loads[-1].syrup if loads else tank.last_syrup, syrup).hours
    return Batch(name, tank.name, syrup, dice.uniform(tank.min_litres, tank.max_litres), start, start + hours)


def _with_runs(instance, plan, batch, dice):
    rates = [rate for rate in instance.rates.values() if instance.products[rate.product].syrup == batch.syrup]
    runs = [run for run in plan.runs if run.batch != batch.batch]
    shares = [dice.choice([0.02, 1, 1, 2]) for _ in range(dice.randint(1, 3) if rates else 0)]
    unused = dice.choice([0, 0, 0, dice.uniform(0, batch.litres)])
    for share in shares:
        rate = dice.choice(rates)
        product, free_at = instance.lines[rate.line].last_product, 0
        if earlier := Plan((), tuple(runs)).runs_by_line()[rate.line]:
            product, free_at = earlier[-1].product, earlier[-1].end
        set_at = free_at + instance.line_change(rate.line, product, rate.product).hours
        start = max(set_at, batch.ready) + _wait(dice)
        units = (
            (batch.litres - unused) * share / sum(shares) / instance.products[rate.product].litres_per_unit
        )
        runs.append(
            Run(rate.line, rate.product, units, start, start + units / rate.units_per_hour, batch.batch)
        )
    batch = replace(batch, dumped_litres=dice.choice([unused, unused, 0]))
    return Plan((*(other for other in plan.batches if other.batch != batch.batch), batch), tuple(runs))
