"""One edit to a plan by hand. The rest is timed again, and the batches follow."""

from dataclasses import replace

from sitlsp.analysis import words
from sitlsp.analysis.savings import differences
from sitlsp.methods.result import Result, Search
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.stock import count_ledger
from sitlsp.planner.amounts import when_due
from sitlsp.planner.edits import Edit, check_edit, named


def edited(instance: Instance, result: Result, edit: Edit) -> Result:
    """The checked plan after the edit. Its notes say what was `done`, and list its `effects`.

    Raises `InputError` with the cause where the edit cannot work.
    """
    from sitlsp.planner.rearranging import rearranged  # it loads Numba

    check_edit(instance, edit)
    if edit.campaign and not edit.moves and edit.units is None:
        runs = (
            replace(r, pinned=bool(edit.pinned)) if r in edit.campaign.runs else r for r in result.plan.runs
        )
        done = f"{'Pinned' if edit.pinned else 'Unpinned'} {named(instance, edit.campaign)}."
        return _result(instance, result, replace(result.plan, runs=tuple(runs)), done, [])
    plan, done, effects = rearranged(instance, result.plan, edit)
    new = _result(instance, result, plan, done, effects)
    late = _late(instance, result.plan, plan)
    effects[:0] = [f"The plan now {differences(instance, new, result)}.", *(late or ["Nothing became late."])]
    new.search.notes["is_later"] = bool(late)
    return new


def _result(instance: Instance, before: Result, plan: Plan, done: str, effects: list[str]) -> Result:
    search = Search(words.EDIT_METHOD, notes={"done": done, "effects": effects})
    return Result.checked(instance, plan, search, before.lower_bound)


def _late(instance: Instance, before: Plan, after: Plan) -> list[str]:
    """What is now short at a count and was not. Units that stay owed are named where they fall due."""
    labels, old = words.labels(instance), count_ledger(instance, before)
    more: dict[str, list[str]] = {"late": [], "unmet": []}
    for name, counts in count_ledger(instance, after).items():
        for now, then in zip(counts, old[name], strict=True):
            late = min(now.owed, now.at.due) - min(then.owed, then.at.due)
            if (units := max(now.unmet - then.unmet, late)) >= 0.01:
                short = f"{words.units(instance, units)} of {labels[name]} {when_due(instance, now.at)}"
                more["unmet" if now.unmet > then.unmet else "late"].append(short)
    return [f"Now {kind}: {words.listed(parts, 6)}." for kind, parts in more.items() if parts]
