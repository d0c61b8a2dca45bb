"""Measures how far what-if answers can be trusted. Percentages are of the base's avoidable cost.

python -m benchmarks.what_ifs ranges [PLANT ...] --cache FILE [--kinds ...]
                                                 each range, against the difference of two long searches
python -m benchmarks.what_ifs promise [PLANT]    orders of several sizes: the time, and that nothing is hurt
python -m benchmarks.what_ifs ranking [PLANT]    What would help most, as the page runs it
python -m benchmarks.what_ifs start [PLANT ...]  demand at 90% and 110%, from a good plan, on one core
python -m benchmarks.what_ifs app [PLANT]        plans priced in the app, against through the API

PLANT is a bundled name or a file. Its base plan is PLANS/<name>.json, or with `--base-seconds` or no such
file a search, as a user's would be. `app` needs the development tools and Chromium.
"""

import argparse
import itertools
import json
import re
import tempfile
import time
from pathlib import Path
from statistics import mean

from sitlsp import Instance, Plan, Result, bundled, check, promise, read_plan, solve, what_if
from sitlsp.analysis.weekly_load import tightest_line
from sitlsp.cli.arguments import open_instance
from sitlsp.files.formats import write_instance
from sitlsp.methods.result import Search
from sitlsp.methods.solve import DEFAULT_SECONDS, prepare
from sitlsp.model.costs import floor_cost, gap
from sitlsp.model.service import claims
from sitlsp.scenarios.changes import Addition, Changeovers, Demand, ExtraShift, PlantChange, Speed
from sitlsp.scenarios.variants import changed_plant
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.saved_answers import saved_what_ifs
from sitlsp.workspace.store import SavedPlan, Store
from sitlsp.workspace.what_if_state import WhatIfState

KINDS = ["changeovers", "speed", "tank", "demand", "shift", "none"]
SATURDAY = 120  # at 06:00, on plants that start on a Monday at that time
Options = argparse.Namespace


def base_of(options: Options, name: str, plant: Instance, seed: int) -> Result:
    path = options.plans / f"{Path(name).stem}.json"
    if path.exists() and not options.base_seconds:
        return Result.checked(plant, read_plan(path), Search("hybrid"))
    return solve(plant, seconds=options.base_seconds or DEFAULT_SECONDS, seed=seed)


def fresh_total(options: Options, plant: Instance) -> float:
    """The mean over the seeds."""
    limit = {"evaluations": options.fresh_evaluations} if options.fresh_evaluations else {"seconds": 20}
    return mean(solve(plant, workers=2, seed=seed, **limit).total for seed in options.seeds)


def report(options: Options, label: str, plant: Instance, results: list[Result]) -> float:
    """Prints a line for one plant's results, one for each seed, and returns their mean gap in percent."""
    fresh, floor = fresh_total(options, plant), floor_cost(plant)
    gaps = [100 * (gap(result.total, fresh, floor) or 0) for result in results]
    unmet = max(result.unmet_units for result in results)
    print(
        f"{label}: gap {mean(gaps):+.1f}% (worst seed {max(gaps):+.1f}%), at most {unmet:,.0f} unmet; "
        f"fresh avoidable cost {fresh - floor:,.0f}",
        flush=True,
    )
    return mean(gaps)


def kinds_of_change(plant: Instance, plan: Plan) -> dict[str, list[PlantChange]]:
    line = tightest_line(plant, plan)
    return {
        "changeovers": [Changeovers(50, with_cost=True)],
        "speed": [Speed(110)],
        "tank": [Addition(next(iter(plant.tanks)), "New tank")],
        "demand": [Demand(105)],
        "shift": [ExtraShift(SATURDAY, 8, line, weekly=True)],
        "none": [],
    }


def long_total(options: Options, plant: Instance) -> float:
    """Of a search from nothing, on all cores. The cache has it by the plant's content and the seconds."""
    known = json.loads(options.cache.read_text()) if options.cache and options.cache.exists() else {}
    key = f"{plant.fingerprint} {options.long_seconds:g}"
    if key not in known:
        known[key] = solve(plant, seconds=options.long_seconds, seed=1000, prove=False).total
        if options.cache:
            options.cache.write_text(json.dumps(known, indent=1))
    return known[key]


def measure_ranges(options: Options, name: str) -> None:
    plant = open_instance(name)
    plan = base_of(options, name, plant, 1).plan
    before = long_total(options, plant)
    percent = (before - floor_cost(plant)) / 100
    for kind, changes in kinds_of_change(plant, plan).items():
        if kind not in options.kinds:
            continue
        changed = changed_plant(plant, changes)
        truth = long_total(options, changed) - before if changes else 0.0
        for seed in options.seeds if changes else options.seeds[:1]:
            began = time.perf_counter()
            found = what_if(plant, changed, plan, seed=seed)
            seconds, holds = time.perf_counter() - began, found.low <= truth <= found.high
            width = (found.high - found.low) / percent
            print(
                f"{name}, {kind}, seed {seed}: {found.difference:+,.0f} ({found.low:+,.0f} to "
                f"{found.high:+,.0f}) {'holds' if holds else 'MISSES'} {truth:+,.0f}; "
                f"off by {(found.difference - truth) / percent:+.1f}%, {width:.1f}% wide, {seconds:.1f} s",
                flush=True,
            )
            options.cases += [(holds, width, seconds)] * bool(changes)


def measure_promise(options: Options, name: str) -> None:
    plant, times = open_instance(name), []
    plan = base_of(options, name, plant, 1).plan
    products = sorted(plant.demand, key=lambda product: -sum(plant.demand[product]))
    for product, share, due in itertools.product(products[:: len(products) // 3], (0.2, 1, 3), (30, 250)):
        began = time.perf_counter()
        found = promise(plant, plan, product, round(share * max(plant.demand[product])), due)
        times.append(time.perf_counter() - began)
        missed = (
            sum(claim.missed for claim in claims(*each))
            for each in [(found.instance, found.plan), (plant, plan)]
        )
        assert check(found.instance, found.plan).valid and next(missed) <= next(missed) + 0.01
        print(f"{times[-1]:.1f} s, {found.changes.steady_share:.0%} steady: {found.verdict()}", flush=True)
    print(f"{name}: {mean(times):.1f} s on average, at most {max(times):.1f} s; all valid, and nothing hurt")


def measure_ranking(options: Options, name: str) -> None:
    plant = open_instance(name)
    given = bundled.demo_result(name) if name in bundled.DEMOS else base_of(options, name, plant, 1)
    with tempfile.TemporaryDirectory() as home:
        base, began = SavedPlan("Base", plant, given), time.perf_counter()
        what_ifs = WhatIfState.of(Desk(Store(Path(home)), plant, base), base)
        what_ifs.rank("ranking", 1.0)
        what_ifs.tasks["ranking"].wait()
        seconds, (saved,) = time.perf_counter() - began, saved_what_ifs(what_ifs.desk.store, plant)
    print(f"{saved.found.table().to_string()}\n{saved.found.in_words()}\n{name}: {seconds:.0f} s")


def measure_start(options: Options, name: str) -> None:
    plant, gaps = open_instance(name), []
    start = base_of(options, name, plant, 1).plan
    for percent in (90, 110):
        changed = changed_plant(plant, [Demand(percent)])
        results = [
            solve(changed, seconds=2.5, workers=1, seed=seed, start=start, prove=False)
            for seed in options.seeds
        ]
        gaps.append(report(options, f"{name} at {percent}%", changed, results))
    print(f"{name}: mean gap {mean(gaps):+.1f}%")


def measure_app(options: Options, name: str) -> None:
    from tests.browser.driving import Visitor, chromium, serving

    plant, shares = open_instance(name), []
    with tempfile.TemporaryDirectory() as home, serving(Path(home)) as server, chromium() as browser:
        write_instance(plant, Path(home) / "plant.json")
        visitor = Visitor(browser, server.url)
        visitor.open("plant")
        visitor.upload(Path(home) / "plant.json")
        visitor.page.get_by_role("heading", name=plant.name, level=1).wait_for()
        visitor.go("Solve")
        for seed in options.seeds:
            through_api = solve(plant, seconds=DEFAULT_SECONDS, seed=seed).search.evaluations
            visitor.type("Seed", seed)
            visitor.press("Solve")
            visitor.see("Plans tried")
            time.sleep(DEFAULT_SECONDS - 1)  # looking at the page would itself take time from the search
            said = visitor.page.get_by_text("plans tried. Its best plan").inner_text()
            in_app = int(re.findall(r"([\d,]+) plans tried", said)[0].replace(",", ""))
            shares.append(in_app / through_api)
            print(f"seed {seed}: {in_app:,} plans in the app, {through_api:,} through the API", flush=True)
            time.sleep(2)
    print(f"{name}: the app prices {mean(shares):.0%} as many")


MEASURES = {  # each with its usual plants
    "ranges": (measure_ranges, ["F1", "G1", "H1"]),
    "promise": (measure_promise, ["G1"]),
    "ranking": (measure_ranking, [bundled.FIRST_DEMO]),
    "start": (measure_start, ["D1", "D2", "C1"]),
    "app": (measure_app, ["D1"]),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("measure", choices=MEASURES)
    parser.add_argument("plants", nargs="*", metavar="PLANT")
    parser.add_argument("--plans", type=Path, default=Path("tests/data/plans"))
    parser.add_argument("--seeds", type=lambda text: list(map(int, text.split(","))), default=[1, 2, 3])
    parser.add_argument("--base-seconds", type=float, help="search this long for the base plan")
    parser.add_argument("--fresh-evaluations", type=int, help="in place of the fresh search's 20 s")
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=KINDS, help="of change, for ranges")
    parser.add_argument("--cache", type=Path, help="a JSON file that keeps the long searches' totals")
    parser.add_argument("--long-seconds", type=float, default=60)
    options = parser.parse_args(namespace=Options(cases=[]))
    prepare()
    measure, usual = MEASURES[options.measure]
    for name in options.plants or usual:
        measure(options, name)
    if options.cases:
        holds, widths, seconds = zip(*options.cases, strict=True)
        print(
            f"{sum(holds)} of {len(holds)} ranges hold; {mean(widths):.1f}% wide on average, at most "
            f"{max(widths):.1f}%; {mean(seconds):.1f} s on average, at most {max(seconds):.1f} s"
        )


if __name__ == "__main__":
    main()
