"""The thesis's seven moves (§3.2.3). None leaves demand late.

An application of a move is a gene and a target. The random form draws one; the exhaustive form tries all.
A target is a gene for swap and merge, and a slot for insert and split. A period of n genes has n + 1 slots.
"""

from sitlsp.search.dice import Dice, below, chance, uniform
from sitlsp.search.jit import Record, Records, inlined, kernel
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.sequence import close_gap, open_gap, period_start, relocate, swap_genes
from sitlsp.search.thesis.decoder import Change
from sitlsp.search.thesis.genes import LENIENT, draw_manner, draw_pair, draw_rules

SWAP, INSERT, MERGE, SPLIT, RULES, SHUFFLE, REVERSE = range(7)
NO_CHANGE = (NONE, NONE, NONE)
_STAYS_IN_PERIOD = 0.7  # the chance that a random target lies in the gene's own period
_SPLITS_AT_FELLOW = 0.5  # that a random split aims at another gene of the product
_JOINS_FELLOW = 0.7  # that a part put before such a gene is added to it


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


@inlined
def _draw_fellow(dice: Dice, genes: Records, count: int, index: int) -> int:
    """Another gene of the same product, or this one if there is none."""
    chosen, seen = index, 0
    for other in range(count):
        if genes[other].product == genes[index].product and other != index:
            seen += 1
            chosen = other if below(dice, seen) == 0 else chosen
    return chosen


@kernel
def draw_target(
    plant: Plant, dice: Dice, control: Record, genes: Records, count: int, kind: int, index: int
) -> int:
    gene, is_near = genes[index], control.aimed_moves and chance(dice, _STAYS_IN_PERIOD)
    if kind == MERGE or (kind == SPLIT and control.aimed_moves and chance(dice, _SPLITS_AT_FELLOW)):
        fellow = _draw_fellow(dice, genes, count, index)
        return fellow if kind == MERGE else fellow + len(plant.edges) - 2 - genes[fellow].period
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
def _swap(plant: Plant, genes: Records, count: int, index: int, other: int) -> Change:
    late, early = min(index, other), max(index, other)
    period, other_period = genes[late].period, genes[early].period
    units = genes[early].units - (genes[late].units if genes[late].product == genes[early].product else 0.0)
    if late == early or not _may_move(plant, genes, count, early, period, units):
        return NO_CHANGE
    swap_genes(genes, late, early)
    genes[late].period, genes[early].period = period, other_period
    return late, early + 1, count


@inlined
def _insert(plant: Plant, genes: Records, count: int, index: int, slot: int) -> Change:
    before, period = _slot_place(plant, genes, count, slot)
    stays = period == genes[index].period and index <= before <= index + 1
    if stays or not _may_move(plant, genes, count, index, period, genes[index].units):
        return NO_CHANGE
    genes[index].period = period
    moved = relocate(genes, index, before)
    return min(index, moved), max(index, moved) + 1, count


@inlined
def _merge(plant: Plant, genes: Records, count: int, index: int, into: int) -> Change:
    if into == index or genes[into].product != genes[index].product:
        return NO_CHANGE
    if not _may_move(plant, genes, count, index, genes[into].period, genes[index].units):
        return NO_CHANGE
    genes[into].units += genes[index].units
    genes[into].caution = LENIENT
    close_gap(genes, count, index)
    return min(index, into), max(index, into + (into < index)), count - 1


@inlined
def _split(
    plant: Plant, dice: Dice, control: Record, genes: Records, count: int, index: int, slot: int
) -> Change:
    """The part gets new rules. Half of the aimed splits draw its size on a log scale, for fine changes."""
    before, period = _slot_place(plant, genes, count, slot)
    gene = genes[index]
    is_fine = control.aimed_moves and not chance(dice, 0.5)
    units = gene.units * (10 ** (-2.5 * uniform(dice)) if is_fine else uniform(dice))
    if period > gene.period:
        units = min(units, _postponable(plant, genes, count, gene.product, gene.period, period))
    if min(units, gene.units - units) < 1e-2:
        return NO_CHANGE
    there = genes[before]
    if (
        control.aimed_moves
        and before < count
        and before != index
        and there.product == gene.product
        and there.period == period
        and chance(dice, _JOINS_FELLOW)
    ):
        gene.units -= units
        there.units += units
        return min(index, before), max(index, before) + 1, count
    if count >= len(genes) - 1:
        return NO_CHANGE
    gene.units -= units
    genes[len(genes) - 1] = gene
    open_gap(genes, count, before)
    genes[before] = genes[len(genes) - 1]
    part = genes[before]
    part.period, part.units = period, units
    _redraw(plant, dice, control, part)
    return min(index, before), max(index + 1, before) + 1, count + 1


@kernel
def _redraw(plant: Plant, dice: Dice, control: Record, gene: Record) -> None:
    """Draws all of a gene's rules anew. With partial redraws, half the time just its manner or one pair."""
    if not control.partial_redraws or chance(dice, 0.5):
        draw_rules(plant, dice, control, gene, chance(dice, 0.5))
    elif chance(dice, 0.3):
        draw_manner(plant, dice, control, gene)
    else:
        draw_pair(plant, dice, control, gene, min(below(dice, control.pairs), below(dice, control.pairs)))
        gene.caution = LENIENT


@inlined
def _reorder_period(dice: Dice, genes: Records, count: int, index: int, shuffles: bool) -> Change:
    period = genes[index].period
    first, end = period_start(genes, count, period), period_start(genes, count, period - 1)
    for position in range(first, end - 1 if shuffles else (first + end) // 2):
        swap_genes(
            genes,
            position,
            position + below(dice, end - position) if shuffles else first + end - 1 - position,
        )
    return (first, end, count) if end - first > 1 else NO_CHANGE


@kernel
def apply_move(
    plant: Plant, dice: Dice, control: Record, genes: Records, count: int, kind: int, index: int, target: int
) -> Change:
    """Returns NO_CHANGE if the move does not apply."""
    if kind == SWAP:
        return _swap(plant, genes, count, index, target)
    if kind == INSERT:
        return _insert(plant, genes, count, index, target)
    if kind == MERGE:
        return _merge(plant, genes, count, index, target)
    if kind == SPLIT:
        return _split(plant, dice, control, genes, count, index, target)
    if kind == RULES:
        _redraw(plant, dice, control, genes[index])
        return index, index + 1, count
    return _reorder_period(dice, genes, count, index, kind == SHUFFLE)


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
