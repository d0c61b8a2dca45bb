"""Changes to a draft that keep it valid: packing its pieces, opening new ones, dropping empty ones."""

from bisect import bisect_left
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from sitlsp.exact.draft import NOISE, Draft, Load, Piece, Shift

TOKEN_HOURS = 1e-4  # a run kept only for the changeovers around it; well clear of the tolerances


class Offshoot(NamedTuple):
    """An empty piece that would carry a run on into another shift."""

    piece: Piece
    parent: Piece
    room_hours: float  # how long it could grow with nothing else moved


class _Tanks:
    """When each batch is in its tank, and how far that may stretch with nothing else moved."""

    def __init__(self, draft: Draft) -> None:
        self.draws = draft.draws()
        self.ready: dict[Load, float] = {}
        self.empty: dict[Load, float] = {}
        self.before: dict[Load, tuple[Load | None, float]] = {}
        self.after: dict[Load, tuple[Load, float]] = {}
        for before, load, preparation in draft.preparations():
            self.measure(load)
            self.before[load] = before, preparation.hours
            if before:
                self.after[before] = load, preparation.hours

    def measure(self, load: Load) -> None:
        pieces = self.draws[load]
        self.ready[load] = load.batch.ready if load.is_kept else min([piece.start for piece in pieces])
        self.empty[load] = max([piece.end for piece in pieces], default=load.kept_until)

    def earliest_draw(self, load: Load) -> float:
        if load.is_kept:
            return load.batch.ready
        before, preparation_hours = self.before[load]
        return max(load.opens, self.empty[before] if before else 0.0) + preparation_hours

    def latest_draw(self, load: Load) -> float:
        if load not in self.after:
            return load.closes
        after, preparation_hours = self.after[load]
        return min(load.closes, self.ready[after] - preparation_hours)

    def is_alone(self, piece: Piece) -> bool:
        """Whether the batch's shelf life moves along with the piece."""
        return len(self.draws[piece.load]) == 1 and not piece.load.is_kept


def _neighbours(draft: Draft) -> Iterator[tuple[Piece | None, Piece, Piece | None]]:
    for pieces in draft.lines.values():
        yield from zip([None, *pieces], pieces, [*pieces[1:], None], strict=False)


def offshoots_after(draft: Draft) -> list[Offshoot]:
    """Packs the pieces late in their shifts; then finds every later shift that a run can reach."""
    tanks, found = _Tanks(draft), []
    for _, piece, after in sorted(_neighbours(draft), key=lambda trio: -trio[1].start):
        load, was_first = piece.load, piece.start <= tanks.ready[piece.load]
        end = min(
            piece.shift.end,
            tanks.latest_draw(load),
            after.start - draft.pause(piece, after) if after else inf,
        )
        if not tanks.is_alone(piece):
            end = min(end, tanks.ready[load] + load.shelf_life)
        piece.start = max(piece.start, end - piece.hours)
        if was_first:
            tanks.measure(load)
    for _, piece, after in _neighbours(draft):
        load, shifts = piece.load, draft.shifts[piece.rate.line]
        latest = min(tanks.latest_draw(load), tanks.ready[load] + load.shelf_life)
        for index in range(bisect_left(shifts, piece.shift) + 1, len(shifts)):
            new = _empty_piece(piece, shifts[index], shifts[index].start)
            end = min(latest, after.start - draft.pause(new, after) if after else inf)
            if end < new.start - NOISE or _is_there(new, after):
                break
            found.append(Offshoot(new, piece, min(end, new.shift.end) - new.start))
    return found


def offshoots_before(draft: Draft) -> list[Offshoot]:
    """Packs the pieces early in their shifts; then finds every earlier shift that a run can reach."""
    tanks, found = _Tanks(draft), []
    for before, piece, _ in sorted(_neighbours(draft), key=lambda trio: trio[1].end):
        load, was_last = piece.load, piece.end >= tanks.empty[piece.load]
        start = max(piece.shift.start, tanks.earliest_draw(load), draft.line_is_set_at(before, piece))
        if not tanks.is_alone(piece):
            start = max(start, tanks.empty[load] - load.shelf_life)
        piece.start = min(piece.start, start)
        if was_last:
            tanks.measure(load)
    for before, piece, _ in _neighbours(draft):
        load, shifts = piece.load, draft.shifts[piece.rate.line]
        earliest = max(tanks.earliest_draw(load), tanks.empty[load] - load.shelf_life)
        for index in reversed(range(bisect_left(shifts, piece.shift))):
            new = _empty_piece(piece, shifts[index], shifts[index].end)
            start = max(earliest, draft.line_is_set_at(before, new))
            if start > new.start + NOISE or _is_there(new, before):
                break
            found.append(Offshoot(new, piece, new.start - max(start, new.shift.start)))
    return found


def _empty_piece(parent: Piece, shift: Shift, hour: float) -> Piece:
    return Piece(parent.rate, parent.product, parent.load, shift, hour, 0.0)


def _is_there(new: Piece, neighbour: Piece | None) -> bool:
    """Whether the neighbour already is that piece."""
    if neighbour is None:
        return False
    return neighbour.shift is new.shift and neighbour.load is new.load and neighbour.rate is new.rate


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
    tanks = _Tanks(draft) if empty else None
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


def _drop(draft: Draft, tanks: _Tanks, piece: Piece) -> bool:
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


def _tank_saving(draft: Draft, tanks: _Tanks, load: Load) -> float:
    """What the tank saves when a batch loses its last piece; minus infinity where it must not."""
    if load.is_kept:
        is_used = load.is_opening or load.kept_litres > 0
        would_dump_in_the_past = draft.keep_until > 0 and draft.dumped[load] > 0
        return 0.0 if is_used and not would_dump_in_the_past else -inf
    loads = draft.tanks[load.batch.tank]
    place = loads.index(load)
    before = loads[place - 1] if place else None
    saving = draft.preparation(before, load).cost
    if place + 1 < len(loads):
        after = loads[place + 1]
        preparation = draft.preparation(before, after)
        if (
            max(after.opens, tanks.empty[before] if before else 0.0) + preparation.hours
            > tanks.ready[after] + NOISE
        ):
            return -inf
        saving += draft.preparation(load, after).cost - preparation.cost
    return saving
