"""The thesis's seven moves (§3.2.3). None leaves demand late.

An application of a move is a gene and a target. The random form draws one; the exhaustive form tries all.
A target is a gene for swap and merge, and a slot for insert and split. A period of n genes has n + 1 slots.
"""

from sitlsp.search.dice import Dice, below, chance, uniform
from sitlsp.search.jit import Records, inlined, kernel
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.sequence import close_gap, open_gap, period_start, relocate, swap_genes
from sitlsp.search.thesis.genes import LENIENT, draw_most_runs, draw_pair, draw_rules

SWAP, INSERT, MERGE, SPLIT, RULES, SHUFFLE, REVERSE = range(7)
KINDS = 7
_STAYS_IN_PERIOD = 0.7  # the chance that a random target lies in the gene's own period


@inlined
def target_count(plant: Plant, kind: int, count: int) -> int:
    if kind in (SWAP, MERGE):
        return count
    return count + len(plant.edges) - 1 if kind in (INSERT, SPLIT) else 1


@inlined
def _slot_start(plant: Plant, genes: Records, count: int, period: int) -> int:
    return period_start(genes, count, period) + len(plant.edges) - 2 - period


@inlined
def _slot_place(plant: Plant, genes: Records, count: int, slot: int) -> tuple[int, int]:
    """The index before which a slot lies, and its period."""
    low, high = 0, len(plant.edges) - 2
    while low < high:
        middle = (low + high) >> 1
        if _slot_start(plant, genes, count, middle) > slot:
            low = middle + 1
        else:
            high = middle
    return slot - (len(plant.edges) - 2 - low), low


@kernel
def draw_target(plant: Plant, dice: Dice, genes: Records, count: int, kind: int, index: int) -> int:
    gene, is_near = genes[index], chance(dice, _STAYS_IN_PERIOD)
    if kind == MERGE:
        chosen, seen = index, 0
        for other in range(count):
            if genes[other].product == gene.product and other != index:
                seen += 1
                chosen = other if below(dice, seen) == 0 else chosen
        return chosen
    if not is_near or kind > SPLIT:
        return below(dice, target_count(plant, kind, count))
    first, end = period_start(genes, count, gene.period), period_start(genes, count, gene.period - 1)
    if kind == SWAP:
        return first + below(dice, end - first)
    return _slot_start(plant, genes, count, gene.period) + below(dice, end - first + 1)


@inlined
def is_distinct(genes: Records, kind: int, index: int, target: int) -> bool:
    """Whether an exhaustive move needs this application, or has an equal one."""
    if kind == SWAP:
        return index < target
    return kind < SHUFFLE or index == 0 or genes[index - 1].period != genes[index].period


@kernel
def _postponable(plant: Plant, genes: Records, count: int, product: int, period: int, later: int) -> float:
    """How many units of a product may move from `period` to `later` without coming late."""
    most, planned, index = plant.need_from[product, 0], 0.0, 0
    for step in range(later, period, -1):
        while index < count and genes[index].period >= step:
            planned += genes[index].units if genes[index].product == product else 0.0
            index += 1
        most = min(most, plant.need_from[product, step] - planned)
    return most


@inlined
def _may_move(plant: Plant, genes: Records, count: int, index: int, period: int, units: float) -> bool:
    gene = genes[index]
    return (
        period <= gene.period
        or units <= _postponable(plant, genes, count, gene.product, gene.period, period) + 1e-7
    )


@inlined
def _swap(plant: Plant, genes: Records, count: int, index: int, other: int) -> int:
    late, early = min(index, other), max(index, other)
    period, other_period = genes[late].period, genes[early].period
    units = genes[early].units - (genes[late].units if genes[late].product == genes[early].product else 0.0)
    if late == early or not _may_move(plant, genes, count, early, period, units):
        return NONE
    swap_genes(genes, late, early)
    genes[late].period, genes[early].period = period, other_period
    return late


@inlined
def _insert(plant: Plant, genes: Records, count: int, index: int, slot: int) -> int:
    before, period = _slot_place(plant, genes, count, slot)
    stays = period == genes[index].period and index <= before <= index + 1
    if stays or not _may_move(plant, genes, count, index, period, genes[index].units):
        return NONE
    genes[index].period = period
    return min(index, relocate(genes, index, before))


@inlined
def _merge(plant: Plant, genes: Records, count: int, index: int, into: int) -> int:
    if into == index or genes[into].product != genes[index].product:
        return NONE
    if not _may_move(plant, genes, count, index, genes[into].period, genes[index].units):
        return NONE
    genes[into].units += genes[index].units
    genes[into].caution = LENIENT
    close_gap(genes, count, index)
    return min(index, into)


@inlined
def _split(
    plant: Plant, dice: Dice, genes: Records, count: int, pairs: int, index: int, slot: int
) -> tuple[int, int]:
    """The part gets new rules. Its size is drawn on a log scale half the time, to allow fine changes."""
    before, period = _slot_place(plant, genes, count, slot)
    gene = genes[index]
    units = gene.units * (uniform(dice) if chance(dice, 0.5) else 10 ** (-2.5 * uniform(dice)))
    if period > gene.period:
        units = min(units, _postponable(plant, genes, count, gene.product, gene.period, period))
    if min(units, gene.units - units) < 1e-2:
        return NONE, count
    there = genes[before]
    if (
        before < count
        and before != index
        and there.product == gene.product
        and there.period == period
        and chance(dice, 0.7)
    ):
        gene.units -= units
        there.units += units
        return min(index, before), count
    if count >= len(genes) - 1:
        return NONE, count
    gene.units -= units
    genes[len(genes) - 1] = gene
    open_gap(genes, count, before)
    genes[before] = genes[len(genes) - 1]
    part = genes[before]
    part.period, part.units = period, units
    _redraw(plant, dice, genes, pairs, before)
    return min(index, before), count + 1


@inlined
def _redraw(plant: Plant, dice: Dice, genes: Records, pairs: int, index: int) -> int:
    """Draws all of a gene's pairs anew, or half the time just one."""
    if chance(dice, 0.5):
        draw_rules(plant, dice, genes[index], pairs)
    elif chance(dice, 0.3):
        draw_most_runs(dice, genes[index], pairs)
    else:
        draw_pair(plant, dice, genes[index], min(below(dice, pairs), below(dice, pairs)))
        genes[index].caution = LENIENT
    return index


@inlined
def _reorder_period(dice: Dice, genes: Records, count: int, index: int, shuffles: bool) -> int:
    period = genes[index].period
    first, end = period_start(genes, count, period), period_start(genes, count, period - 1)
    for position in range(first, end - 1 if shuffles else (first + end) // 2):
        swap_genes(
            genes,
            position,
            position + below(dice, end - position) if shuffles else first + end - 1 - position,
        )
    return first if end - first > 1 else NONE


@kernel
def apply_move(
    plant: Plant, dice: Dice, genes: Records, count: int, pairs: int, kind: int, index: int, target: int
) -> tuple[int, int]:
    """Returns the first gene changed, or NONE if the move does not apply, and the new count."""
    if kind == SWAP:
        return _swap(plant, genes, count, index, target), count
    if kind == INSERT:
        return _insert(plant, genes, count, index, target), count
    if kind == MERGE:
        first = _merge(plant, genes, count, index, target)
        return first, count - (first != NONE)
    if kind == SPLIT:
        return _split(plant, dice, genes, count, pairs, index, target)
    if kind == RULES:
        return _redraw(plant, dice, genes, pairs, index), count
    return _reorder_period(dice, genes, count, index, kind == SHUFFLE), count


@kernel
def drop_idle_genes(genes: Records, count: int) -> int:
    """Folds each gene that placed nothing into the gene that its amount passed on to. Returns the count."""
    kept = 0
    for index in range(count):
        heir = index + 1
        while not genes[index].placed and heir < count and genes[heir].product != genes[index].product:
            heir += 1
        if genes[index].placed or heir == count:
            genes[kept] = genes[index]
            kept += 1
        else:
            genes[heir].units += genes[index].units
    return kept
