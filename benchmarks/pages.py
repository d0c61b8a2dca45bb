"""Times the dashboard in Chromium on B3: the first progress, Stop, and drawing the schedule.

Run from the project's root, with the development tools installed: python -m benchmarks.pages
"""

import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from tests.browser.driving import Visitor, chromium, serving

ROUNDS = 5
timings: defaultdict[str, list[float]] = defaultdict(list)


@contextmanager
def timed(step: str) -> Iterator[None]:
    began = time.monotonic()
    yield
    timings[step].append(time.monotonic() - began)


def appears(visitor: Visitor, selector: str, text: str) -> None:
    """Looks on every frame, where Playwright's own waits back off to half a second."""
    found = "([where, text]) => [...document.querySelectorAll(where)].some(e => e.textContent.includes(text))"
    visitor.page.wait_for_function(found, arg=[selector, text])


def one_round(visitor: Visitor) -> None:
    visitor.go("Solve")
    visitor.type("Seconds", 600)
    with timed("first progress"):
        visitor.press("Solve")
        appears(visitor, "[data-testid=stMetric]", "Plans tried")
    visitor.page.wait_for_timeout(2000)
    with timed("Stop"):
        visitor.press("Stop")
        appears(visitor, "[data-testid=stAlert]", "was stopped")
    visitor.page.wait_for_timeout(2000)
    with timed("timeline"):
        visitor.press("See the schedule")
        appears(visitor, ".st-key-timeline svg.marks", "Lines")
    visitor.page.wait_for_timeout(2000)


def main() -> None:
    with tempfile.TemporaryDirectory() as home, serving(Path(home)) as server, chromium() as browser:
        visitor = Visitor(browser, server.url)
        visitor.open("plant")
        visitor.choose("Choose a bundled plant", "B3:")
        one_round(visitor)  # waits for the kernels
        timings.clear()
        for _ in range(ROUNDS):
            one_round(visitor)
    for step, seconds in timings.items():
        print(f"{step}: median {median(seconds):.2f} s, from {min(seconds):.2f} to {max(seconds):.2f} s")


if __name__ == "__main__":
    main()
