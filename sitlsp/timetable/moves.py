"""Changes to a timetable that keep it valid: opening new pieces, dropping empty ones, joining neighbours."""

from bisect import bisect_left
from math import inf
from typing import NamedTuple

from sitlsp.timetable.packing import TankTimes, pack_early, pack_late
from sitlsp.timetable.pieces import NOISE, Load, Piece, Timetable

TOKEN_HOURS = 1e-4  # a run kept only for the changeovers around it; well clear of the tolerances


class Extension(NamedTuple):
    """An empty piece that would carry a run on into another span."""

    piece: Piece
    parent: Piece
    room_hours: float  # how long it could grow with nothing else moved


def extensions_after(timetable: Timetable) -> list[Extension]:
    """Packs the pieces late in their spans; then finds every later span that a run can reach."""
    tanks, found = pack_late(timetable), []
    for _, piece, after in timetable.neighbours():
        load, spans = piece.load, timetable.spans[piece.rate.line]
        latest = min(tanks.latest_draw(load), tanks.ready[load] + load.shelf_life)
        for index in range(bisect_left(spans, piece.span) + 1, len(spans)):
            new = piece.moved(spans[index], spans[index].start, 0.0)
            end = min(latest, timetable.line_is_needed_at(new, after))
            if end < new.start - NOISE or _is_there(new, after):
                break
            found.append(Extension(new, piece, min(end, new.span.end) - new.start))
    return found


def extensions_before(timetable: Timetable) -> list[Extension]:
    """Packs the pieces early in their spans; then finds every earlier span that a run can reach."""
    tanks, found = pack_early(timetable), []
    for before, piece, _ in timetable.neighbours():
        load, spans = piece.load, timetable.spans[piece.rate.line]
        earliest = max(tanks.earliest_draw(load), tanks.empty[load] - load.shelf_life)
        for index in reversed(range(bisect_left(spans, piece.span))):
            new = piece.moved(spans[index], spans[index].end, 0.0)
            start = max(earliest, timetable.line_is_set_at(before, new))
            if start > new.start + NOISE or _is_there(new, before):
                break
            found.append(Extension(new, piece, new.start - max(start, new.span.start)))
    return found


def _is_there(new: Piece, neighbour: Piece | None) -> bool:
    """Whether the neighbour already is that piece."""
    return neighbour is not None and neighbour.span is new.span and neighbour.is_like(new)


def extended(timetable: Timetable, extensions: list[Extension]) -> Timetable:
    """A copy of the timetable with the extensions in their places."""
    families: dict[Piece, list[Piece]] = {}
    for extension in extensions:
        families.setdefault(extension.parent, [extension.parent]).append(extension.piece)
    for family in families.values():
        family.sort(key=lambda piece: piece.span)
    lines = {
        line: [member for piece in pieces for member in families.get(piece, (piece,))]
        for line, pieces in timetable.lines.items()
    }
    return timetable.copy(lines)


def prune(timetable: Timetable, units_before: list[float]) -> dict[int, float]:
    """Drops the empty pieces, and the batches that they leave unused, and joins pieces where it can.

    Returns those that must stay, by their place in `pieces()`, with the units of a token run for each:
    without them, a changeover or a preparation would not fit or would cost more.
    """
    pieces, tokens = timetable.pieces(), {}
    empty = [place for place, piece in enumerate(pieces) if piece.units < NOISE and not piece.least_units]
    tanks = TankTimes(timetable) if empty else None
    # Extensions go first, as only a piece that had units before is sure to have room for a token.
    for place in sorted(empty, key=units_before.__getitem__):
        if tanks and not _drop(timetable, tanks, pieces[place]):
            tokens[place] = min(units_before[place], TOKEN_HOURS * pieces[place].rate.units_per_hour)
    join(timetable)
    return tokens


def join(timetable: Timetable) -> None:
    """Makes one piece of neighbours with the same product, batch and span."""
    for line, pieces in timetable.lines.items():
        joined: list[Piece] = []
        for piece in pieces:
            if joined and _is_there(piece, joined[-1]):
                earlier = joined.pop()
                piece.start -= earlier.hours
                piece.units += earlier.units
                piece.least_units = max(piece.least_units, earlier.least_units)
            joined.append(piece)
        timetable.lines[line] = joined


def _drop(timetable: Timetable, tanks: TankTimes, piece: Piece) -> bool:
    load, pieces = piece.load, timetable.lines[piece.rate.line]
    place = pieces.index(piece)
    saving = _line_saving(timetable, pieces, place)
    is_last_use = len(tanks.draws[load]) == 1
    if is_last_use:
        saving += _tank_saving(timetable, tanks, load)
    if saving < 0:
        return False
    del pieces[place]
    tanks.draws[load].remove(piece)
    if is_last_use and not load.is_kept:
        timetable.tanks[load.batch.tank].remove(load)
    else:
        tanks.measure(load)
    return True


def _line_saving(timetable: Timetable, pieces: list[Piece], place: int) -> float:
    """What the line saves without a piece; minus infinity where it cannot do without."""
    before, piece = pieces[place - 1] if place else None, pieces[place]
    saving = timetable.changeover(before, piece).cost
    if place + 1 < len(pieces):
        after = pieces[place + 1]
        if timetable.line_is_set_at(before, after) > after.start + NOISE:
            return -inf
        saving += timetable.changeover(piece, after).cost - timetable.changeover(before, after).cost
    return saving


def _tank_saving(timetable: Timetable, tanks: TankTimes, load: Load) -> float:
    """What the tank saves when a batch loses its last piece; minus infinity where it must not."""
    if not load.is_kept:
        return tanks.saving_without(load)
    is_used = load.is_opening or load.kept_litres > 0
    would_dump_in_the_past = timetable.keep_until > 0 and timetable.dumped[load] > 0
    return 0.0 if is_used and not would_dump_in_the_past else -inf
