"""Cuts that make a line or tank really pass through the setups that it uses.

Balanced flows alone allow a loop of changes that the line never enters, and a fraction of a setup that is
kept for weeks and serves an order bit by bit. Both show as a minimum cut in the network of setups and
periods: less flow reaches a set of nodes than is used inside it.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from sitlsp.bound.relaxation.model import Relaxation
from sitlsp.bound.relaxation.setups import Step
from sitlsp.linear.program import Terms

Node = tuple[int, int]  # a period and a setup
Uses = dict[Node, tuple[int, float]]  # a variable and its weight; the weighted sum is at most 1
_TRACE = 1e-6
_LEAST_VIOLATION = 0.01


def connection_cuts(relaxation: Relaxation, values: list[float]) -> Iterator[tuple[Terms, float]]:
    """Sums, each with the upper limit that `values` breaks."""
    networks = {id(steps): _Network(steps, values) for steps in relaxation.networks}
    for network in networks.values():
        for t, step in enumerate(network.steps):
            for node, visit in enumerate(step.visits):
                yield from network.cut({(t, node): (visit, 1.0)})
    for model in relaxation.products:
        for order in model.orders:
            by_maker: dict[int, Uses] = defaultdict(dict)
            for maker, t, units in order.shares:
                if values[units] > _TRACE * order.units:
                    by_maker[maker][t, model.makers[maker][1]] = units, 1 / order.units
            for maker, uses in by_maker.items():
                if len(uses) > 1:
                    yield from networks[id(model.makers[maker][0].steps)].cut(uses)
    for supply, order, by_period in (feed for syrup in relaxation.syrups for feed in syrup.feeds):
        uses = {
            (t, supply.node): (fed, 1 / order.units)
            for t, fed in by_period.items()
            if values[fed] > _TRACE * order.units
        }
        if uses:
            yield from networks[id(supply.steps)].cut(uses)


class _Network:
    def __init__(self, steps: list[Step], values: list[float]) -> None:
        self.steps, self._values = steps, values
        self._arriving: dict[Node, dict[Node, float]] = defaultdict(dict)
        for t, step in enumerate(steps):
            for (before, after), change in step.changes.items():
                if values[change] > _TRACE:
                    self._arriving[t, after][t, before] = values[change]
            for node, opening in enumerate(step.opening):
                if values[opening] > _TRACE:
                    self._arriving[t, node][t - 1, node] = values[opening]

    def cut(self, uses: Uses) -> Iterator[tuple[Terms, float]]:
        wanted = {node: self._values[variable] * weight for node, (variable, weight) in uses.items()}
        if inside := self._starved(wanted):
            scale = 1 / min(weight for _, weight in uses.values())
            used = [(variable, weight * scale) for node, (variable, weight) in uses.items() if node in inside]
            yield used + [(variable, -sign * scale) for variable, sign in self._inflow(inside)], 0.0

    def _starved(self, wanted: dict[Node, float]) -> set[Node]:
        """Sends flow to the nodes that want it, and returns the smallest set that still lacks some."""
        first = min(t for t, _ in wanted)
        room: dict[Node, dict[Node, float]] = {}
        while sum(wanted.values()) > _LEAST_VIOLATION:
            towards: dict[Node, Node | None] = {node: None for node, lack in wanted.items() if lack > _TRACE}
            start = self._search_back(towards, room, first)
            if start is None:
                return set(towards)
            path = [start]
            while (following := towards[path[-1]]) is not None:
                path.append(following)
            links = list(pairwise(path))
            flow = min(wanted[path[-1]], *(room[after][before] for before, after in links))
            wanted[path[-1]] -= flow
            for before, after in links:
                room[after][before] -= flow
                if before in room:
                    room[before][after] = room[before].get(after, 0.0) + flow
        return set()

    def _search_back(
        self, towards: dict[Node, Node | None], room: dict[Node, dict[Node, float]], first: int
    ) -> Node | None:
        """Breadth first, against the flow, to any node before period `first`."""
        queue = list(towards)
        for node in queue:
            if node not in room:
                room[node] = dict(self._arriving[node])
            for before, free in room[node].items():
                if free > _TRACE and before not in towards:
                    towards[before] = node
                    if before[0] < first:
                        return before
                    queue.append(before)
        return None

    def _inflow(self, inside: set[Node]) -> Terms:
        by_period = defaultdict(set)
        for t, node in inside:
            by_period[t].add(node)
        inflow: Terms = []
        for t, nodes in by_period.items():
            step = self.steps[t]
            inflow += [
                (step.opening[n], 1) for n in nodes if n < len(step.opening) and (t - 1, n) not in inside
            ]
            outside = [node for node in range(len(step.entries)) if node not in nodes]
            # Two ways to write one sum: take the shorter.
            if len(nodes) < len(outside):
                inflow += [(step.entries[node], 1) for node in nodes]
                inflow += [(step.changes[a, b], -1) for a in nodes for b in nodes if (a, b) in step.changes]
            else:
                inflow += [(step.changes[a, b], 1) for a in outside for b in nodes if (a, b) in step.changes]
        return inflow
