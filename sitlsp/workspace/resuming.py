"""A desk through a restart: its plant, its plan, its draft and the corrections typed on Next week."""

import hashlib
import json
from contextlib import suppress
from typing import Any

from sitlsp.model.faults import InputError
from sitlsp.workspace import corrections, drafts
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.desk import Desk


def _small_parts(desk: Desk) -> dict[str, Any]:
    return {"plan": desk.saved_plan and desk.saved_plan.id, "corrections": desk.corrections}


def _unsaved_step_id(desk: Desk) -> str | None:
    editing = drafts.begun(desk)
    return editing.step.id if editing and editing.step.is_unsaved else None


def has_unsaved_work(desk: Desk) -> bool:
    return bool(_unsaved_step_id(desk) or corrections.of(desk) != corrections.Corrections())


def digest(desk: Desk) -> str:
    """Changes whenever what would be stored does."""
    parts = [desk.plant.fingerprint, _unsaved_step_id(desk), _small_parts(desk)]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def store_desk(desk: Desk, desk_id: str) -> None:
    """Raises `StoreError`."""
    store = drafts.store_of(desk)
    store.put(
        "desks", desk_id, desk.plant.name, digest(desk), lambda: drafts.state_of(desk) | _small_parts(desk)
    )


def stored_desk(desk_id: str) -> Desk:
    """For an unknown id, a new visitor's."""
    desk = Desk.resumed()
    try:
        if state := desk_id and drafts.store_of(desk).state("desks", desk_id):
            drafts.take_up(desk, state)
            desk.corrections = state["corrections"]
            with suppress(StoreError):  # it may have been deleted
                if state["plan"]:
                    desk.open_plan(desk.load_plan(state["plan"]))
    except (StoreError, InputError) as error:
        desk.notices += (f"What was open in this browser cannot be opened again. {error}",)
    return desk
