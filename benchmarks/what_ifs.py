"""Measures how far what-if answers can be trusted. Gaps are on avoidable cost, against a fresh search.

python -m benchmarks.what_ifs sweep [PLANT] [--busy 6]  each level from 80% to 120%, at the usual setting
python -m benchmarks.what_ifs shift [PLANT]             an extra shift on the first closed day of each week
python -m benchmarks.what_ifs start [PLANT ...]         demand at 90% and 110%, from a good plan, on one core
python -m benchmarks.what_ifs app [PLANT]               plans priced in the app, against through the API

PLANT is a bundled name or a file. Its base plan is PLANS/<name>.json, or with `--base-seconds` or no such
file a search, as a user's would be. `app` needs the development tools and Chromium.
"""

import argparse
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import mean

from sitlsp import Instance, Result, read_plan, solve
from sitlsp.cli.arguments import open_instance
from sitlsp.files.formats import write_instance
from sitlsp.methods.result import Search
from sitlsp.methods.solve import DEFAULT_SECONDS, available_cores, prepare
from sitlsp.model.costs import floor_cost, gap
from sitlsp.scenarios import answers, sweep
from sitlsp.scenarios.changes import Demand, ExtraShift
from sitlsp.scenarios.comparison import compare
from sitlsp.scenarios.effort import Effort, usual_evaluations
from sitlsp.scenarios.variants import changed_plant

LEVELS = [80.0, 90.0, 100.0, 110.0, 120.0]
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


@contextmanager
def busy(count: int) -> Iterator[None]:
    processes = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(count)]
    try:
        yield
    finally:
        for process in processes:
            process.kill()
            process.wait()


def usual_effort(plant: Instance, seed: int) -> Effort:
    return Effort(usual_evaluations(plant), seed, available_cores())


def measure_sweep(options: Options, name: str) -> None:
    plant, sweeps = open_instance(name), []
    for seed in options.seeds:
        given = base_of(options, name, plant, seed)
        began = time.perf_counter()
        with busy(options.busy):
            sweeps.append(sweep.sweep(plant, given, Demand(100), LEVELS, usual_effort(plant, seed)))
        print(f"seed {seed}, {time.perf_counter() - began:.0f} s: {sweep.in_words(sweeps[-1])}", flush=True)
    for percent, side in sweeps[0].levels.items():
        report(options, f"{name} at {percent:g}%", side.plant, [s.levels[percent].result for s in sweeps])


def measure_shift(options: Options, name: str) -> None:
    plant = open_instance(name)
    start, _ = max(plant.downtime[next(iter(plant.lines))], key=lambda window: window[1] - window[0])
    scenarios = {"Extra shift": [ExtraShift(start % 168 + 8, 16, weekly=True, price=options.price)]}
    for seed in options.seeds:
        given = base_of(options, name, plant, seed)
        began = time.perf_counter()
        with busy(options.busy):
            found = compare(plant, given, scenarios, usual_effort(plant, seed))
        said = answers.answer(found.base, *found.scenarios)
        print(f"seed {seed}, {time.perf_counter() - began:.0f} s: {said}")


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


MEASURES = {"sweep": measure_sweep, "shift": measure_shift, "start": measure_start, "app": measure_app}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("measure", choices=MEASURES)
    parser.add_argument("plants", nargs="*", metavar="PLANT")
    parser.add_argument("--plans", type=Path, default=Path("tests/data/plans"))
    parser.add_argument("--seeds", type=lambda text: list(map(int, text.split(","))), default=[1, 2, 3])
    parser.add_argument("--base-seconds", type=float, help="search this long for the base plan")
    parser.add_argument("--fresh-evaluations", type=int, help="in place of the fresh search's 20 s")
    parser.add_argument("--busy", type=int, default=0, help="busy processes beside the what-if")
    parser.add_argument("--price", type=float, default=0, help="of each extra shift")
    options = parser.parse_args()
    prepare()
    for name in options.plants or (["D1", "D2", "C1"] if options.measure == "start" else ["D1"]):
        MEASURES[options.measure](options, name)


if __name__ == "__main__":
    main()
