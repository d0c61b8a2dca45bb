"""Shows how the hybrid's time per candidate and its memory grow with the horizon, on generated plants.

python -m benchmarks.horizon
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from timeit import repeat

from sitlsp import Instance, check, solve
from sitlsp.generator import Size, generate
from sitlsp.methods.hybrid.problem import problem_of
from sitlsp.methods.solve import prepare
from sitlsp.model.changeovers import changeovers
from sitlsp.search.dice import new_dice
from sitlsp.search.forward.timer import Round, Timer
from sitlsp.search.lots.annealer import LotAnnealer, first_lots

WEEKS = (13, 52, 130)
SECONDS = 10.0
LOT_STEPS, JOB_STEPS = 300_000, 10_000


def microseconds_a_step(annealer: LotAnnealer | Timer, steps: int) -> float:
    began = time.process_time()
    annealer.advance(steps, 0.0, 1.0)
    return 1e6 * (time.process_time() - began) / steps


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def plant_of(weeks: int) -> Instance:
    return generate("C1", Size(3, 5, 25, 7, weeks), seed=1, floor_rules=True)


def measure(weeks: int) -> dict[str, float]:
    """Job moves are timed on the whole plan of a search, which is where they cost most."""
    solve(plant_of(1), seconds=0.3, workers=1, prove=False)
    loaded, instance = peak_megabytes(), plant_of(weeks)
    began = time.perf_counter()
    result = solve(instance, seconds=SECONDS, workers=1, prove=False)
    ended = time.perf_counter()
    megabytes = peak_megabytes() - loaded
    # A single call would also time other programs, and any collection of the search's garbage.
    checking = min(repeat(lambda: check(instance, result.plan), timer=time.process_time, number=1))
    problem = problem_of(instance)
    scales, dice = problem.scales, new_dice(1, 0)
    lots = LotAnnealer(problem.plant, dice)
    temperatures = 0.1 * scales.setup_cost, 0.02 * scales.setup_cost
    lots.begin(first_lots(problem.plant), temperatures, scales.penalties)
    jobs = problem.timer(dice)
    jobs.begin(jobs.jobs_of(result.plan), Round(temperatures, scales.penalties))
    return {
        "runs": len(result.plan.runs),
        "changeovers": len(list(changeovers(instance, result.plan))),
        "ms to the first plan": 1e3 * result.search.history[0].seconds,
        "ms to check": 1e3 * checking,
        "µs a lot move": microseconds_a_step(lots, LOT_STEPS),
        "µs a whole-plan job move": microseconds_a_step(jobs, JOB_STEPS),
        "MB above the loaded program": megabytes,
        "s in all": ended - began,
        "units unmet": result.unmet_units,
    }


def main() -> None:
    prepare()
    # A process for each horizon, as a peak of memory cannot be reset.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        figures = dict(zip(WEEKS, pool.map(measure, WEEKS), strict=True))
    first = figures[WEEKS[0]]
    for weeks, own in figures.items():
        parts = [
            f"{value:,.1f} {name}" + (f" (×{value / first[name]:.1f})" if first[name] else "")
            for name, value in own.items()
        ]
        print(f"{weeks} weeks (×{weeks / WEEKS[0]:g}): {', '.join(parts)}")


if __name__ == "__main__":
    main()
