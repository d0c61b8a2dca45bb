"""Limits that end with their last row: with no pipes, say, every tank feeds every line."""

from collections.abc import Iterable

from sitlsp.editor.draft import Draft, names_in

Limit = tuple[str, str]  # a table, and for shifts their line, tank or crew
_WHEN_EMPTY = {
    "pipes": "With no pipes, every tank feeds every line.",
    "tank_syrups": "With no tank syrups, every tank takes every syrup, at no cost for a litre.",
    "shipping": "With no trucks, the forecast need only be met by the end of each period.",
}


def limits_of(draft: Draft) -> list[Limit]:
    in_shifts = [("shifts", name) for name in names_in(draft, "shifts")]
    return [(table, "") for table in _WHEN_EMPTY if draft.get(table)] + in_shifts


def lifted(limits: Iterable[Limit], draft: Draft) -> list[str]:
    """A sentence for each of those limits that the draft has lost."""
    left = set(limits_of(draft))
    resources = {name for table in ("lines", "tanks", "crews") for name in names_in(draft, table)}
    return [
        _WHEN_EMPTY.get(table) or f"With no shifts, {name} works day and night, all week."
        for table, name in limits
        if (table, name) not in left and (name in resources or not name)
    ]
