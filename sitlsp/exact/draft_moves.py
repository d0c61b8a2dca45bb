"""Changes to a draft that keep it valid: opening new pieces, dropping empty ones, joining neighbours."""

from bisect import bisect_left
from math import inf
from typing import NamedTuple

from sitlsp.exact.draft import NOISE, Draft, Load, Piece
from sitlsp.exact.draft_packing import TankTimes, pack_early, pack_late

TOKEN_HOURS = 1e-4  # a run kept only for the changeovers around it; well clear of the tolerances


class Offshoot(NamedTuple):
    """An empty piece that would carry a run on into another shift."""

    piece: Piece
    parent: Piece
    room_hours: float  # how long it could grow with nothing else moved


def offshoots_after(draft: Draft) -> list[Offshoot]:
    """Packs the pieces late in their shifts; then finds every later shift that a run can reach."""
    tanks, found = pack_late(draft), []
    for _, piece, after in draft.neighbours():
        load, shifts = piece.load, draft.shifts[piece.rate.line]
        latest = min(tanks.latest_draw(load), tanks.ready[load] + load.shelf_life)
        for index in range(bisect_left(shifts, piece.shift) + 1, len(shifts)):
            new = piece.moved(shifts[index], shifts[index].start, 0.0)
            end = min(latest, draft.line_is_needed_at(new, after))
            if end < new.start - NOISE or _is_there(new, after):
                break
            found.append(Offshoot(new, piece, min(end, new.shift.end) - new.start))
    return found


def offshoots_before(draft: Draft) -> list[Offshoot]:
    """Packs the pieces early in their shifts; then finds every earlier shift that a run can reach."""
    tanks, found = pack_early(draft), []
    for before, piece, _ in draft.neighbours():
        load, shifts = piece.load, draft.shifts[piece.rate.line]
        earliest = max(tanks.earliest_draw(load), tanks.empty[load] - load.shelf_life)
        for index in reversed(range(bisect_left(shifts, piece.shift))):
            new = piece.moved(shifts[index], shifts[index].end, 0.0)
            start = max(earliest, draft.line_is_set_at(before, new))
            if start > new.start + NOISE or _is_there(new, before):
                break
            found.append(Offshoot(new, piece, new.start - max(start, new.shift.start)))
    return found


def _is_there(new: Piece, neighbour: Piece | None) -> bool:
    """Whether the neighbour already is that piece."""
    return neighbour is not None and neighbour.shift is new.shift and neighbour.is_like(new)


def grafted(draft: Draft, offshoots: list[Offshoot]) -> Draft:
    """A copy of the draft with the offshoots in their places."""
    families: dict[Piece, list[Piece]] = {}
    for offshoot in offshoots:
        families.setdefault(offshoot.parent, [offshoot.parent]).append(offshoot.piece)
    for family in families.values():
        family.sort(key=lambda piece: piece.shift)
    lines = {
        line: [member for piece in pieces for member in families.get(piece, (piece,))]
        for line, pieces in draft.lines.items()
    }
    return draft.copy(lines)


def prune(draft: Draft, units_before: list[float]) -> dict[int, float]:
    """Drops the empty pieces, and the batches that they leave unused, and joins pieces where it can.

    Returns those that must stay, by their place in `pieces()`, with the units of a token run for each:
    without them, a changeover or a preparation would not fit or would cost more.
    """
    pieces, tokens = draft.pieces(), {}
    empty = [place for place, piece in enumerate(pieces) if piece.units < NOISE and not piece.least_units]
    tanks = TankTimes(draft) if empty else None
    # Offshoots go first, as only a piece that had units before is sure to have room for a token.
    for place in sorted(empty, key=units_before.__getitem__):
        if tanks and not _drop(draft, tanks, pieces[place]):
            tokens[place] = min(units_before[place], TOKEN_HOURS * pieces[place].rate.units_per_hour)
    join(draft)
    return tokens


def join(draft: Draft) -> None:
    """Makes one piece of neighbours with the same product, batch and shift."""
    for line, pieces in draft.lines.items():
        joined: list[Piece] = []
        for piece in pieces:
            if joined and _is_there(piece, joined[-1]):
                earlier = joined.pop()
                piece.start -= earlier.hours
                piece.units += earlier.units
                piece.least_units = max(piece.least_units, earlier.least_units)
            joined.append(piece)
        draft.lines[line] = joined


def _drop(draft: Draft, tanks: TankTimes, piece: Piece) -> bool:
    load, pieces = piece.load, draft.lines[piece.rate.line]
    place = pieces.index(piece)
    saving = _line_saving(draft, pieces, place)
    is_last_use = len(tanks.draws[load]) == 1
    if is_last_use:
        saving += _tank_saving(draft, tanks, load)
    if saving < 0:
        return False
    del pieces[place]
    tanks.draws[load].remove(piece)
    if is_last_use and not load.is_kept:
        draft.tanks[load.batch.tank].remove(load)
    else:
        tanks.measure(load)
    return True


def _line_saving(draft: Draft, pieces: list[Piece], place: int) -> float:
    """What the line saves without a piece; minus infinity where it cannot do without."""
    before, piece = pieces[place - 1] if place else None, pieces[place]
    saving = draft.changeover(before, piece).cost
    if place + 1 < len(pieces):
        after = pieces[place + 1]
        if draft.line_is_set_at(before, after) > after.start + NOISE:
            return -inf
        saving += draft.changeover(piece, after).cost - draft.changeover(before, after).cost
    return saving


def _tank_saving(draft: Draft, tanks: TankTimes, load: Load) -> float:
    """What the tank saves when a batch loses its last piece; minus infinity where it must not."""
    if not load.is_kept:
        return tanks.saving_without(load)
    is_used = load.is_opening or load.kept_litres > 0
    would_dump_in_the_past = draft.keep_until > 0 and draft.dumped[load] > 0
    return 0.0 if is_used and not would_dump_in_the_past else -inf
