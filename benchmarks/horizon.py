"""Shows how the hybrid's time per candidate and its memory grow with the horizon, on generated plants.

python -m benchmarks.horizon
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from sitlsp import Instance, solve
from sitlsp.generator import Size, generate
from sitlsp.methods.hybrid.problem import problem_of
from sitlsp.methods.solve import prepare
from sitlsp.search.dice import new_dice
from sitlsp.search.forward.timer import Round, Timer
from sitlsp.search.lots.annealer import LotAnnealer, first_lots

WEEKS = (13, 26, 52)
SECONDS_A_WEEK = 0.6
LOT_STEPS, JOB_STEPS = 300_000, 10_000


def microseconds_a_step(annealer: LotAnnealer | Timer, steps: int) -> float:
    began = time.process_time()
    annealer.advance(steps, 0.0, 1.0)
    return 1e6 * (time.process_time() - began) / steps


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def plant_of(weeks: int) -> Instance:
    return generate("C2", Size(6, 10, 65, 21, weeks), seed=1, options=True)


def measure(weeks: int) -> dict[str, float]:
    """Job moves are timed on the whole plan of a search, which is where they cost most."""
    solve(plant_of(1), seconds=0.3, workers=1, prove=False)
    loaded, instance = peak_megabytes(), plant_of(weeks)
    result = solve(instance, seconds=SECONDS_A_WEEK * weeks, workers=1, prove=False)
    megabytes = peak_megabytes() - loaded
    problem = problem_of(instance)
    scales, dice = problem.scales, new_dice(1, 0)
    lots = LotAnnealer(problem.plant, dice)
    temperatures = 0.1 * scales.setup_cost, 0.02 * scales.setup_cost
    lots.begin(first_lots(problem.plant), temperatures, scales.penalties)
    jobs = problem.timer(dice)
    jobs.begin(jobs.jobs_of(result.plan), Round(temperatures, scales.penalties))
    return {
        "µs a candidate": 1e6 * result.search.seconds / result.search.evaluations,
        "µs a lot move": microseconds_a_step(lots, LOT_STEPS),
        "µs a whole-plan job move": microseconds_a_step(jobs, JOB_STEPS),
        "MB above the loaded program": megabytes,
        "s searched": result.search.seconds,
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
