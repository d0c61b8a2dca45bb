"""The connected components of a graph. SciPy has them too, but its import would double the prover's start."""

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.intp]


def components(nodes: int, ends: Indices, other_ends: Indices) -> Indices:
    """For each node, the lowest node that the edges join it to."""
    lowest = np.arange(nodes)
    while not np.array_equal(one := lowest[ends], other := lowest[other_ends]):
        np.minimum.at(lowest, np.maximum(one, other), np.minimum(one, other))
        while not np.array_equal(lowest[lowest], lowest):
            lowest = lowest[lowest]
    return lowest
