"""Rearrangements of a draft that cost nothing. Each returns the draft, or None where it changed nothing."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from sitlsp.exact.draft import Draft
from sitlsp.exact.draft_moves import join
from sitlsp.exact.draft_packing import pack_early, pack_late
from sitlsp.exact.draft_solving import Clock, solve_draft
from sitlsp.exact.tidy_program import TidyProgram
from sitlsp.exact.tidy_tanks import alternate_tanks


def _as_it_is(draft: Draft, clock: Clock) -> Draft | None:
    return draft


def _thin_out(draft: Draft, clock: Clock) -> Draft | None:
    """Empties short runs into others of their product."""
    solved = solve_draft(draft, partial(TidyProgram, thinning=True), clock)
    return solved.draft if solved and len(solved.program.units) > len(solved.draft.pieces()) else None


def _hop(draft: Draft, clock: Clock, later: bool) -> Draft | None:
    """Moves runs past a line's breaks, towards the rest of their campaign or of their batch."""
    pairs = draft.campaign_pairs()
    for pieces in draft.draws().values():
        pairs += pairwise(sorted(pieces, key=lambda piece: piece.start))
    shifts = {piece: piece.shift for piece in draft.pieces()}
    hopping = {first if later else second for first, second in pairs}
    (pack_late if later else pack_early)(draft, hopping)
    join(draft)
    return draft if any(piece.shift is not shift for piece, shift in shifts.items()) else None


STEPS: tuple[Callable[[Draft, Clock], Draft | None], ...] = (
    _thin_out,
    _as_it_is,
    partial(_hop, later=True),
    partial(_hop, later=False),
    alternate_tanks,
    alternate_tanks,  # closing gaps frees hours in the tanks
)
