"""Editing the desk's plant. Each draft is stored as it is typed, and the plant follows a sound one."""

from dataclasses import dataclass, field, replace
from typing import Any

from sitlsp.editor.draft import Draft, empty_draft, plant_of
from sitlsp.editor.history import History
from sitlsp.editor.limits import Limit, lifted, limits_of
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.instance import Instance
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.desk_store import DeskStore
from sitlsp.workspace.store import SavedPlan, checked_name, new_id

_KEPT_AS = "editing"


@dataclass(frozen=True)
class Step:
    """A draft in the history. Of the steps of one `lineage`, only the one in sight is stored."""

    draft: Draft
    limits: list[Limit]  # those of the drafts before it, which end only when the user says so
    is_unsaved: bool = False
    lineage: str = field(default_factory=new_id)
    id: str = field(default_factory=new_id)


@dataclass(frozen=True)
class Editing:
    history: History[Step]
    plant: Instance  # the desk's, when the draft last changed
    faults: tuple[Fault, ...] = ()
    store_error: str | None = None

    @property
    def step(self) -> Step:
        return self.history.draft

    @property
    def draft(self) -> Draft:
        return self.step.draft

    @property
    def lifted(self) -> list[str]:
        return lifted(self.step.limits, self.draft)

    @property
    def is_sound(self) -> bool:
        """Whether the desk's plant is this draft."""
        return not self.faults and not self.lifted


def store_of(desk: Desk) -> DeskStore:
    return DeskStore(desk.store.path.parent)


def begun(desk: Desk) -> Editing | None:
    """The editing of the open plant, if there is any."""
    editing: Editing | None = desk.kept.get(_KEPT_AS)
    return editing if editing and editing.plant == desk.plant else None


def current(desk: Desk) -> Editing:
    """A plant opened on another page becomes the draft, and Undo leads back to the one before."""
    if not begun(desk):
        draft = desk.plant.to_dict()
        desk.kept[_KEPT_AS] = Editing(_followed_by(desk, Step(draft, [])), desk.plant)
    return desk.kept[_KEPT_AS]


def _followed_by(desk: Desk, step: Step) -> History[Step]:
    return desk.kept[_KEPT_AS].history.then(step) if _KEPT_AS in desk.kept else History(step)


def change(desk: Desk, draft: Draft) -> None:
    editing = current(desk)
    if draft != editing.draft:
        limits = list(dict.fromkeys([*editing.step.limits, *limits_of(editing.draft)]))
        move_to(desk, editing.history.then(Step(draft, limits, True, editing.step.lineage)))


def undo(desk: Desk) -> None:
    move_to(desk, current(desk).history.undone())


def redo(desk: Desk) -> None:
    move_to(desk, current(desk).history.redone())


def lift_limits(desk: Desk) -> None:
    """The user's word that the limits which the draft has lost are meant to go."""
    editing = current(desk)
    move_to(desk, editing.history.then(replace(editing.step, limits=[], id=new_id())))


def begin_anew(desk: Desk) -> None:
    """The draft before stays stored."""
    move_to(desk, current(desk).history.then(Step(empty_draft(), [], is_unsaved=True)))


def move_to(desk: Desk, history: History[Step]) -> None:
    left, step, error = current(desk).step, history.draft, None
    _show(desk, history)
    try:
        if step.is_unsaved:
            name = step.draft.get("name", "Unnamed plant")
            store_of(desk).put("drafts", step.id, name, step.id, lambda: state_of(desk))
        if left.is_unsaved and left.lineage == step.lineage and left.id != step.id:
            store_of(desk).delete_draft(left.id)
    except StoreError as refusal:
        error = str(refusal)
    desk.kept[_KEPT_AS] = replace(desk.kept[_KEPT_AS], store_error=error)


def _show(desk: Desk, history: History[Step]) -> None:
    step = history.draft
    faults: tuple[Fault, ...] = ()
    try:
        plant = plant_of(step.draft)
        if not lifted(step.limits, step.draft):
            open_with_plan(desk, plant)
    except InputError as error:
        faults = error.faults
    desk.kept[_KEPT_AS] = Editing(history, desk.plant, faults)


def open_with_plan(desk: Desk, plant: Instance) -> None:
    """A plant that only has another name gets a copy of the open plan."""
    before, plan = desk.plant, desk.saved_plan
    desk.open_plant(plant)
    if not plan or desk.saved_plan or plant.name == before.name:
        return
    if plant.to_dict() | {"name": None} == before.to_dict() | {"name": None}:
        desk.keep(copy := SavedPlan(plan.name, plant, plan.result))
        desk.open_plan(copy)


def save(desk: Desk, name: str | None = None) -> bool:
    """Under another name it is another plant. Whether it was sound: if not, it stays a draft, of that name.

    Raises `StoreError`, or `InputError` on an empty name.
    """
    if name is not None:
        change(desk, current(desk).draft | {"name": checked_name(name)})
    if (editing := current(desk)).is_sound:
        desk.store.save_plant(desk.plant)
        _settle(desk, editing)
    elif editing.store_error:
        raise StoreError(editing.store_error)
    return editing.is_sound


def _settle(desk: Desk, editing: Editing) -> None:
    """A draft that is saved as a plant is no longer listed."""
    store_of(desk).delete_draft(editing.step.id)
    history = replace(editing.history, draft=replace(editing.step, is_unsaved=False))
    desk.kept[_KEPT_AS] = replace(editing, history=history, store_error=None)


def reopen(desk: Desk, draft_id: str) -> None:
    """Raises `StoreError` or `InputError`."""
    if (state := store_of(desk).state("drafts", draft_id)) is None:
        raise StoreError("This draft has been saved, changed or deleted elsewhere.")
    take_up(desk, state)


def discard(desk: Desk, draft_id: str) -> None:
    """The open plant stays as it is. Raises `StoreError`."""
    store_of(desk).delete_draft(draft_id)
    if (editing := begun(desk)) and editing.step.id == draft_id:
        del desk.kept[_KEPT_AS]


def state_of(desk: Desk) -> dict[str, Any]:
    """The plant, and any unsaved draft of it, as plain JSON values."""
    editing = begun(desk)
    step = vars(editing.step) if editing and editing.step.is_unsaved else None
    return {"plant": desk.plant.to_dict(), "step": step}


def take_up(desk: Desk, state: dict[str, Any]) -> None:
    """The reverse of `state_of`. Raises `InputError` if the stored plant is no longer sound."""
    desk.open_plant(Instance(state["plant"]))
    if step := state["step"]:
        limits = [tuple(limit) for limit in step["limits"]]
        _show(desk, current(desk).history.then(Step(**step | {"limits": limits})))
