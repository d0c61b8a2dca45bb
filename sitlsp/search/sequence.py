"""Edits on an array of genes of any type, of which the first `count` are in use.

Genes stand in decoding order: the last period first. The array's last row is scratch space.
"""

from sitlsp.search.jit import Records, inlined


@inlined
def copy_genes(source: Records, target: Records, first: int, end: int) -> None:
    for index in range(first, end):
        target[index] = source[index]


@inlined
def swap_genes(genes: Records, one: int, other: int) -> None:
    scratch = len(genes) - 1
    genes[scratch] = genes[one]
    genes[one] = genes[other]
    genes[other] = genes[scratch]


@inlined
def close_gap(genes: Records, count: int, index: int) -> None:
    for following in range(index + 1, count):
        genes[following - 1] = genes[following]


@inlined
def open_gap(genes: Records, count: int, index: int) -> None:
    for following in range(count, index, -1):
        genes[following] = genes[following - 1]


@inlined
def relocate(genes: Records, index: int, before: int) -> int:
    """Moves a gene to stand before the one now at `before`, and returns its new index."""
    scratch = len(genes) - 1
    genes[scratch] = genes[index]
    if before > index:
        before -= 1
        close_gap(genes, before + 1, index)
    else:
        open_gap(genes, index, before)
    genes[before] = genes[scratch]
    return before


@inlined
def period_start(genes: Records, count: int, period: int) -> int:
    """The index of a period's first gene. Its genes end at the start of the period before."""
    low, high = 0, count
    while low < high:
        middle = (low + high) >> 1
        if genes[middle].period > period:
            low = middle + 1
        else:
            high = middle
    return low
