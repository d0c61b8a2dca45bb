"""Sliding a timetable's pieces as late or as early as they go. Amounts and periods, and so the cost, stay."""

from bisect import bisect_left
from collections.abc import Container
from math import inf

from sitlsp.timetable.pieces import NOISE, Load, Piece, Timetable


class TankTimes:
    """When each batch is in its tank, and how far that may stretch with nothing else moved."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable, self.draws = timetable, timetable.draws()
        self.ready: dict[Load, float] = {}
        self.empty: dict[Load, float] = {}
        self.before: dict[Load, tuple[Load | None, float]] = {}
        self.after: dict[Load, tuple[Load, float]] = {}
        for before, load, preparation in timetable.preparations():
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

    def fits(self, before: Load | None, load: Load) -> bool:
        """Whether there is time to prepare a batch after that one."""
        free_at = max(load.opens, self.empty[before] if before else 0.0)
        return free_at + self.timetable.preparation(before, load).hours <= self.ready[load] + NOISE

    def saving_without(self, load: Load) -> float:
        """What a tank's preparations cost less without a batch; minus infinity where they would not fit."""
        loads = self.timetable.tanks[load.batch.tank]
        place = loads.index(load)
        before, after = (
            loads[place - 1] if place else None,
            loads[place + 1] if place + 1 < len(loads) else None,
        )
        if after and not self.fits(before, after):
            return -inf
        return self.timetable.detour_cost(load.batch.tank, before, load, after)


def pack_late(timetable: Timetable, hopping: Container[Piece] = ()) -> TankTimes:
    """Pieces keep their spans, except that those `hopping` may pass breaks inside their period."""
    tanks = TankTimes(timetable)
    for _, piece, after in sorted(timetable.neighbours(), key=lambda trio: -trio[1].start):
        load, was_first = piece.load, piece.start <= tanks.ready[piece.load]
        spoils_at = inf if tanks.is_alone(piece) else tanks.ready[load] + load.shelf_life
        latest = min(tanks.latest_draw(load), spoils_at)
        for place in _places(timetable, piece, 1) if piece in hopping else (piece,):
            start = min(place.span.end, latest, timetable.line_is_needed_at(place, after)) - piece.hours
            if start >= max(piece.start, place.span.start):
                piece.span, piece.start = place.span, start
        if was_first:
            tanks.measure(load)
    return tanks


def pack_early(timetable: Timetable, hopping: Container[Piece] = ()) -> TankTimes:
    """The mirror of `pack_late`."""
    tanks = TankTimes(timetable)
    for before, piece, _ in sorted(timetable.neighbours(), key=lambda trio: trio[1].end):
        load, was_last = piece.load, piece.end >= tanks.empty[piece.load]
        fresh_from = 0.0 if tanks.is_alone(piece) else tanks.empty[load] - load.shelf_life
        earliest = max(tanks.earliest_draw(load), fresh_from)
        for place in _places(timetable, piece, -1) if piece in hopping else (piece,):
            start = max(place.span.start, earliest, timetable.line_is_set_at(before, place))
            if start <= min(piece.start, place.span.end - piece.hours):
                piece.span, piece.start = place.span, start
        if was_last:
            tanks.measure(load)
    return tanks


def _places(timetable: Timetable, piece: Piece, step: int) -> list[Piece]:
    """The piece in its own span, and in each further one of its period."""
    spans, places = timetable.spans[piece.rate.line], []
    index = bisect_left(spans, piece.span)
    while 0 <= index < len(spans) and spans[index].period == piece.span.period:
        places.append(piece.moved(spans[index], piece.start, piece.units))
        index += step
    return places
