"""Rearrangements of a timetable that cost nothing. Each returns it, or None where it changed nothing."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from sitlsp.timetable.moves import join
from sitlsp.timetable.packing import pack_early, pack_late
from sitlsp.timetable.pieces import Timetable
from sitlsp.timetable.solving import Clock, solve_timetable
from sitlsp.timetable.tidy_program import TidyProgram
from sitlsp.timetable.tidy_tanks import alternate_tanks


def _as_it_is(timetable: Timetable, clock: Clock) -> Timetable | None:
    return timetable


def _thin_out(timetable: Timetable, clock: Clock) -> Timetable | None:
    """Empties short runs into others of their product."""
    solved = solve_timetable(timetable, partial(TidyProgram, thinning=True), clock)
    return solved.timetable if solved and len(solved.program.units) > len(solved.timetable.pieces()) else None


def _hop(timetable: Timetable, clock: Clock, later: bool) -> Timetable | None:
    """Moves runs past a line's breaks, towards the rest of their campaign or of their batch."""
    pairs = timetable.campaign_pairs()
    for pieces in timetable.draws().values():
        pairs += pairwise(sorted(pieces, key=lambda piece: piece.start))
    spans = {piece: piece.span for piece in timetable.pieces()}
    hopping = {first if later else second for first, second in pairs}
    (pack_late if later else pack_early)(timetable, hopping)
    join(timetable)
    return timetable if any(piece.span is not span for piece, span in spans.items()) else None


STEPS: tuple[Callable[[Timetable, Clock], Timetable | None], ...] = (
    _thin_out,
    _as_it_is,
    partial(_hop, later=True),
    partial(_hop, later=False),
    alternate_tanks,
    alternate_tanks,  # closing gaps frees hours in the tanks
)
