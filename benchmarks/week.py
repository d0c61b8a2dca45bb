"""The planner's week: how quick an edit is, and how well a plan is followed, pinned and kept steady.

    python -m benchmarks.week [--seeds N] [--rolls]

Each row gives the worst of the seeds. Searches use one core, but those of `--rolls` two.
"""

import argparse
import random
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from sitlsp import InputError, Instance, Plan, bundled, check, edit, follow, read_plan, roll, solve
from sitlsp.methods.solve import prepare
from sitlsp.model.campaigns import campaigns
from sitlsp.model.costs import floor_cost
from sitlsp.planner.changes import steady_share
from sitlsp.timetable.pins import missed_pins

F1, BEST = bundled.load("F1"), read_plan(bundled.APP_ROOT / "tests" / "data" / "plans" / "F1.json")
Figure = tuple[str, float, str, float | None]  # what, as measured, "at most" or "at least", and any target


def unmet_percent(instance: Instance, units: float) -> float:
    return 100 * units / sum(map(sum, instance.demand.values()))


def edits(seed: int) -> Iterator[Figure]:
    plants = {name: (bundled.load(name), bundled.demo_result(name).plan) for name in bundled.DEMOS}
    for name, (instance, plan) in (plants | {"F1": (F1, BEST)}).items():
        dice, slowest = random.Random(seed), 0.0
        for campaign in dice.sample(list(campaigns(instance, plan)), 5):
            step = instance.products[campaign.product].step_units or 100
            start = min(max(0.0, campaign.runs[0].start + dice.uniform(-48, 48)), instance.horizon - 1)
            half = campaign.units / 2 // step * step
            for asked in ({"start": start}, {"units": 2 * half + 9 * step}, {"split": half, "start": start}):
                began = time.perf_counter()
                with suppress(InputError):  # a refusal is an answer too
                    edit(instance, plan, campaign.runs[0], **asked)
                slowest = max(slowest, time.perf_counter() - began)
        yield f"{name}: slowest of 15 edits, s", slowest, "at most", 1


def following(_: int) -> Iterator[Figure]:
    def work(plan: Plan) -> list[tuple[str, str, float]]:
        listed = sorted(campaigns(F1, plan), key=lambda each: (each.line, each.runs[0].start))
        return [(each.line, each.product, round(each.units, 2)) for each in listed]

    rows = [
        {"line": run.line, "product": run.product, "units": run.units, "period": period.name}
        for run in sorted(BEST.runs, key=lambda run: run.start)
        for period in F1.periods
        if period.start <= run.start + 1e-6 < period.end
    ]
    began = time.perf_counter()
    result = follow(F1, rows)
    yield "follow: s", time.perf_counter() - began, "at most", 2
    yield "follow: order or amounts differ", work(result.plan) != work(BEST), "at most", 0
    yield "follow: unmet, %", unmet_percent(F1, result.unmet_units), "at most", 0.5


def pinning(seed: int) -> Iterator[Figure]:
    runs = tuple(replace(run, pinned=(index + 7 * seed) % 25 == 0) for index, run in enumerate(BEST.runs))
    result = solve(F1, start=replace(BEST, runs=runs), seconds=10, seed=seed, workers=1)
    yield (
        "1 run in 25 pinned: pins missed",
        len(missed_pins(result.plan, [r for r in runs if r.pinned])),
        "at most",
        0,
    )
    yield "1 run in 25 pinned: saved", check(F1, BEST).cost.total - result.total, "at least", 0.01


def breakdown(seed: int) -> Iterator[Figure]:
    line, hour = list(F1.lines)[seed % 3], 26 + 24 * (seed % 4)
    data = F1.to_dict()
    data["downtime"] = [*data.get("downtime", ()), {"resource": line, "start": hour, "end": hour + 6}]
    others = Plan(runs=tuple(run for run in BEST.runs if run.line != line and run.start >= hour))
    for label, until in (("", 0), (", past kept", hour)):
        result = solve(
            Instance(data), start=BEST, keep_until=until, steady=True, seconds=5, seed=seed, workers=1
        )
        yield (
            f"6 h breakdown{label}: other lines steady, %",
            100 * steady_share(F1, others, result.plan),
            "at least",
            90,
        )


def rolling(seed: int) -> Iterator[Figure]:
    plant, rest, *_ = roll(F1, BEST)
    result = solve(plant, start=rest, steady=True, seconds=5, seed=seed, workers=1)
    yield "roll: steady, %", 100 * steady_share(plant, rest, result.plan), "at least", 90
    yield "roll: unmet, %", unmet_percent(plant, result.unmet_units), "at most", 0.1
    data = roll(F1, BEST, add_periods=1).instance.to_dict()
    data["demand"] += [row | {"period": "Week 5"} for row in data["demand"] if row["period"] == "Week 2"]
    plant = Instance(data)
    result = solve(plant, start=rest, steady=True, seconds=5, seed=seed, workers=1)
    yield "roll with a new week: steady, %", 100 * steady_share(plant, rest, result.plan), "at least", None
    yield "roll with a new week: unmet, %", unmet_percent(plant, result.unmet_units), "at most", None


def five_rolls(seed: int) -> Iterator[Figure]:
    """Each roll adds G2's next week, and draws the forecast beyond two weeks anew, within 20% of G2's."""
    whole, dice = bundled.load("G2").to_dict(), random.Random(seed)
    weeks = [row["period"] for row in whole["periods"]]

    def demand_of(names: list[str]) -> list[dict[str, Any]]:
        return [row for row in whole["demand"] if row["period"] in names]

    plant = Instance(whole | {"periods": whole["periods"][:6], "demand": demand_of(weeks[:6])})
    search: dict[str, Any] = {"seconds": 10, "seed": seed, "workers": 2}
    result = solve(plant, **search)
    for week in range(1, 6):
        plant, rest, *_ = roll(plant, result.plan, add_periods=1)
        data, far = plant.to_dict(), weeks[week + 2 : week + 6]
        data["demand"] = [row for row in data["demand"] if row["period"] not in far]
        data["demand"] += (
            row | {"units": round(row["units"] * dice.uniform(0.8, 1.2))} for row in demand_of(far)
        )
        plant = Instance(data)
        result = solve(plant, start=rest, steady=True, firm=168, **search)
        share = steady_share(plant, rest, result.plan, firm=168)
        yield f"G2, roll {week}: the coming week steady, %", 100 * share, "at least", 90
    fresh = solve(plant, **search).total
    yield "G2, last plan: unmet, %", unmet_percent(plant, result.unmet_units), "at most", None
    gap = (result.total - fresh) / (fresh - floor_cost(plant))
    yield "G2, last plan: gap to a fresh one, % of avoidable cost", 100 * gap, "at most", 3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--rolls", action="store_true", help="only the five rolls of G2, 70 s a seed")
    arguments = parser.parse_args()
    seeds = range(1, arguments.seeds + 1)
    prepare()
    print("| Figure | Measured | Target |\n|---|---|---|")
    for measure in (five_rolls,) if arguments.rolls else (edits, following, pinning, breakdown, rolling):
        for same in zip(*map(measure, seeds), strict=True):
            name, _, side, target = same[0]
            worst = (max if side == "at most" else min)(figure[1] for figure in same)
            if target is None:
                print(f"| {name} | {worst:,.2f} | |", flush=True)
                continue
            is_met = worst <= target if side == "at most" else worst >= target
            print(f"| {name} | {worst:,.2f} | {side} {target:g}{'' if is_met else ': MISSED'} |", flush=True)


if __name__ == "__main__":
    main()
