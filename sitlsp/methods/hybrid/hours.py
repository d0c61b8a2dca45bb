"""The hours that the lots may count on, and the overtime that they may add to them."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from math import ceil, inf

import numpy as np

from sitlsp.methods.hybrid.params import PARAMS
from sitlsp.methods.hybrid.shifts import Bundle, Shifts, line_stops
from sitlsp.model.instance import Instance, Line
from sitlsp.model.plan import Overtime
from sitlsp.model.windows import Window, hours_in, merge_windows, outside
from sitlsp.search.jit import Floats, Records
from sitlsp.search.lots.annealer import Hours
from sitlsp.search.lots.sheet import STEP
from sitlsp.search.plant import NONE


class LotHours:
    """Between those `edges`, less a `margin`. Only with `shifts` is more overtime on offer."""

    def __init__(
        self, instance: Instance, edges: Floats, margin: float, shifts: Shifts | None = None
    ) -> None:
        self._instance, self._edges = instance, edges
        lines = instance.lines.values()
        self._kept = {line.name: _kept_share(instance, line, edges[0]) - margin for line in lines}
        staffed = {crew: [line.name for line in lines if line.operators == crew] for crew in instance.crews}
        self._scarce = {crew: own for crew, own in staffed.items() if len(own) > instance.crews[crew].at_once}
        stops = {line.name: line_stops(instance, line) for line in lines}
        spans = list(pairwise(edges.tolist()))
        normal = [
            [self._kept[line] * hours_in(outside(stops[line], *span)) for span in spans] for line in stops
        ]
        for crew, own in self._scarce.items():
            up = ([window for line in own for window in outside(stops[line], *span)] for span in spans)
            normal.append([self._crew_hours(crew, windows) for windows in up])
        self._ladders: dict[tuple[int, int], list[Bundle]] = defaultdict(list)
        rows = {name: row for row, name in enumerate([*instance.lines, *self._scarce])}
        crews = [rows.get(line.operators or "", NONE) for line in lines]
        for bundle in sorted(
            shifts.bundles if shifts else (), key=lambda each: each.price / hours_in(each.gained)
        ):
            period = int(np.searchsorted(edges, sum(bundle.gained[0]) / 2)) - 1
            for row in {rows[bundle.line], crews[rows[bundle.line]]} - {NONE}:
                self._ladders[row, period].append(bundle)
        self.hours = Hours(np.array(normal), self._steps(list(rows)), crews)

    def overtime_of(self, steps: Records, loads: Floats) -> list[Overtime]:
        """The shifts of so many steps. Those of a crew go to its lines with the largest `loads`."""
        lines = {name: row for row, name in enumerate(self._instance.lines)}
        taken: list[Bundle] = []
        for row, period in np.argwhere(steps).tolist():
            ladder = self._ladders[row, period]
            if row >= len(lines):
                ladder = [bundle for bundle in ladder if bundle not in taken]
                ladder.sort(
                    key=lambda each: (
                        round(each.price / hours_in(each.gained), 6),
                        -loads[lines[each.line], period],
                    )
                )
            taken += ladder[: steps[row, period]]
        return [shift for bundle in taken for shift in bundle.shifts]

    def _steps(self, names: list[str]) -> Records:
        """Bundles that add no hours to the cheaper ones are left out of the ladders."""
        steps = np.zeros(
            (len(names), len(self._edges) - 1, max(map(len, self._ladders.values()), default=0)), STEP
        )
        for (row, period), ladder in self._ladders.items():
            kept: list[Bundle] = []
            for bundle in ladder:
                windows = [window for each in (*kept, bundle) for window in each.gained]
                if names[row] in self._scarce:
                    hours = self._crew_hours(names[row], windows)
                else:
                    hours = self._kept[bundle.line] * hours_in(merge_windows(windows))
                if hours > steps["hours"][row, period].max() + 1e-6:
                    kept.append(bundle)
                    steps[row, period, len(kept) - 1] = hours, sum(each.price for each in kept)
            ladder[:] = kept
        return steps

    def _crew_hours(self, crew: str, windows: Sequence[Window]) -> float:
        """What operators can give to lines that are up in those windows, which may overlap."""
        opens, closes = np.sort(np.reshape(windows, (-1, 2)).T)
        hours = np.unique([*opens, *closes])
        lines = np.searchsorted(opens, hours, "right") - np.searchsorted(closes, hours, "right")
        most = self._instance.crews[crew].at_once
        # They can go to another line while one is being set up, but only if another is up.
        working = np.where(lines > most, most * PARAMS.staffed_share, lines * PARAMS.running_share)
        return float(working[:-1] @ np.diff(hours))


def _kept_share(instance: Instance, line: Line, start: float) -> float:
    """Of a line's hours: roughly what washes and waits for crews leave."""
    windows = outside(instance.downtime[line.name], start, instance.horizon)
    washing = line.wash_hours * _washes(windows, line.wash_every_hours) / (hours_in(windows) or 1)
    crews = bool(line.crew) + any(tank.crew for tank in instance.tanks.values())
    return 1 - min(0.5, PARAMS.crew_wait_share * crews + PARAMS.wash_share * washing)


def _washes(windows: list[Window], every_hours: float) -> int:
    """How many a line needs that works all of these hours."""
    washes, covered_until = 0, 0.0
    for start, end in windows if every_hours < inf else ():
        start = max(start, covered_until)
        if end > start:
            needed = ceil((end - start) / every_hours)
            washes += needed
            covered_until = start + needed * every_hours
    return washes
