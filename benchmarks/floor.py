"""Measures what makes a plan fit for the floor, beyond its cost.

python -m benchmarks.floor [--seconds 10] [--workers 2] [--seeds 1,2,3]

It gives the share of the lines' spare hours that come after their last run of a period, and what a plant
gets once all its prices are removed.
"""

import argparse
from statistics import mean

from sitlsp import Instance, Plan, solve
from sitlsp.bundled import load
from sitlsp.model.changeovers import changeovers
from sitlsp.model.preference import preference
from sitlsp.model.windows import hours_in, merge_windows, outside


def share_of_spare_hours_last(instance: Instance, plan: Plan) -> float:
    taken = {line: [*instance.downtime[line]] for line in instance.lines}
    for changeover in changeovers(instance, plan):
        taken[changeover.run.line] += changeover.stretches
    for work in (*plan.runs, *plan.washes):
        taken[work.line].append((work.start, work.end))
    spare = last = 0.0
    for line, runs in plan.runs_by_line().items():
        windows = merge_windows(taken[line])
        for period in instance.periods:
            ends = [run.end for run in runs if run.start < period.end - 1e-5]
            spare += hours_in(outside(windows, period.start, period.end))
            last += hours_in(outside(windows, max([period.start, *ends]), period.end))
    return last / spare


def without_prices(instance: Instance) -> Instance:
    def is_kept(column: str) -> bool:
        return not column.endswith("cost") and column not in ("safety_stock", "warehouse_units")

    data = {key: table for key, table in instance.to_dict().items() if is_kept(key)}
    for key, table in data.items():
        if isinstance(table, list):
            data[key] = [{column: cell for column, cell in row.items() if is_kept(column)} for row in table]
    return Instance(data)


def changeover_hours(instance: Instance, plan: Plan) -> float:
    return sum(changeover.change.hours for changeover in changeovers(instance, plan))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seconds", type=float, default=10.0)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--seeds", default="1,2,3")
    options = parser.parse_args()

    def plans(instance: Instance) -> list[Plan]:
        limits = {"seconds": options.seconds, "workers": options.workers}
        return [solve(instance, seed=int(seed), **limits).plan for seed in options.seeds.split(",")]

    for name in ("demo", "D1", "F1", "C1"):
        plant = load(name)
        priced = plans(plant)
        share = mean(share_of_spare_hours_last(plant, plan) for plan in priced)
        print(f"{name}: {share:.0%} of the spare hours come last", flush=True)
        if name in ("demo", "C1"):
            free = without_prices(plant)
            unpriced = plans(free)
            hours = [mean(changeover_hours(plant, plan) for plan in each) for each in (priced, unpriced)]
            surplus = mean(preference(free, plan).surplus_units for plan in unpriced)
            print(f"{name}: {hours[0]:.1f} changeover hours with prices, and {hours[1]:.1f} without", end="")
            print(f"; {surplus:,.0f} surplus units without", flush=True)


if __name__ == "__main__":
    main()
