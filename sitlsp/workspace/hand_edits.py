"""Edits to the open plan, with undo and redo. Of a row of edits, only the one in sight stays saved."""

from contextlib import suppress

from sitlsp.analysis import words
from sitlsp.editor.history import History
from sitlsp.planner.editing import edited
from sitlsp.planner.edits import Edit
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import SavedPlan

_KEPT_AS = "plan_history"
_NAME = words.method_name(words.EDIT_METHOD)


def history(desk: Desk, saved: SavedPlan) -> History[SavedPlan]:
    """Another plan of the plant is one more step, so Undo leads back from an optimised plan too."""
    last: History[SavedPlan] | None = desk.kept.get(_KEPT_AS)
    if last is None or last.draft.instance != saved.instance:
        last = History(saved)
    last = last if last.draft.id == saved.id else last.then(saved)
    with suppress(StoreError):
        deleted = desk.store.deleted_plans()
        past, future = (tuple(p for p in steps if p.id not in deleted) for steps in (last.past, last.future))
        last = History(last.draft, past, future)
    desk.kept[_KEPT_AS] = last
    return last


def apply(desk: Desk, saved: SavedPlan, edit: Edit) -> SavedPlan:
    """Raises `InputError` where the edit cannot work, and then the plan stays."""
    new = SavedPlan(_NAME, saved.instance, edited(saved.instance, saved.result, edit))
    move_to(desk, history(desk, saved).then(new))
    return new


def move_to(desk: Desk, steps: History[SavedPlan]) -> None:
    left: SavedPlan = desk.kept[_KEPT_AS].draft
    desk.kept[_KEPT_AS] = steps
    desk.open_plan(steps.draft)
    if _is_edit(steps.draft) and steps.draft.id not in _saved_names(desk):
        desk.keep(steps.draft)
    with suppress(StoreError):
        if left.id not in (steps.draft.id, (*steps.past, steps.draft)[0].id) and _is_spare(desk, left):
            desk.delete_plan(left.id, for_good=False)


def _is_edit(saved: SavedPlan) -> bool:
    return saved.result.search.method == words.EDIT_METHOD


def _saved_names(desk: Desk) -> dict[str, str]:
    with suppress(StoreError):
        return {entry.id: entry.name for entry in desk.store.entries("plans", desk.plant)}
    return {}


def _is_spare(desk: Desk, saved: SavedPlan) -> bool:
    """Not if it was named, was issued, or may be the base of a scenario."""
    entry = next((each for each in desk.store.entries("plans", desk.plant) if each.id == saved.id), None)
    if entry is None or not _is_edit(saved) or entry.name != _NAME or desk.was_issued(saved.id):
        return False
    return all(each.saved < entry.saved for each in desk.store.entries("scenarios", desk.plant))
