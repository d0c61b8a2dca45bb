"""Shows how the hybrid's time per candidate and its memory grow with the horizon, on generated plants.

python -m benchmarks.horizon
"""

import time
import tracemalloc

from sitlsp import solve
from sitlsp.generator import Size, generate
from sitlsp.methods.solve import prepare

WEEKS = (13, 26, 52)
EVALUATIONS = 60_000


def cost_of_search(weeks: int) -> tuple[float, float]:
    """Microseconds of processor time for a candidate, and the peak megabytes that the search allocates."""
    instance = generate("C2", Size(6, 10, 65, 21, weeks), seed=1, options=True)
    began = time.process_time()
    result = solve(instance, evaluations=EVALUATIONS, workers=1, prove=False)
    microseconds = 1e6 * (time.process_time() - began) / result.search.evaluations
    tracemalloc.start()
    solve(instance, evaluations=100, workers=1, prove=False)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return microseconds, peak / 2**20


def main() -> None:
    prepare()
    costs = {weeks: cost_of_search(weeks) for weeks in WEEKS}
    first_time, first_memory = costs[WEEKS[0]]
    for weeks, (microseconds, megabytes) in costs.items():
        print(
            f"{weeks} weeks (×{weeks / WEEKS[0]:g}): {microseconds:.0f} µs a candidate "
            f"(×{microseconds / first_time:.1f}), {megabytes:.0f} MB (×{megabytes / first_memory:.1f})"
        )


if __name__ == "__main__":
    main()
