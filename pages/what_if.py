"""Change the plant, and see what that does to the plan."""

from sitlsp.analysis.headline import total_in_words
from sitlsp.ui import parts, plans, progress, session, shell
from sitlsp.ui.what_if import order, outcomes, questions, ranking, sweep
from sitlsp.workspace.what_if_state import WhatIfState


def render() -> None:
    desk = session.desk()
    questions.reopen_saved(desk)
    if (saved := desk.saved_plan) is None:
        parts.heading("What if", f"{desk.plant.name} · A what-if starts from a plan.")
        plans.no_plan_yet()
        return
    base = f"Base: {saved.name}, {total_in_words(saved.instance, saved.result)}"
    parts.heading("What if", f"{desk.plant.name} · {base}")
    part = questions.chosen_part()
    progress.compile_notice()
    what_ifs = WhatIfState.of(desk, saved)
    if part == questions.ORDER:
        order.controls(what_ifs)
        order.outcome(what_ifs)
        return
    if part == questions.SWEEP:
        sweep.controls(what_ifs)
    elif part == questions.RANKING:
        ranking.controls(what_ifs)
    elif part == questions.SIDE_BY_SIDE:
        questions.side_by_side(what_ifs)
    else:
        questions.builder(what_ifs, part)
    outcomes.outcome(what_ifs, part)
    questions.saved_list(desk)


if __name__ == "__main__":
    shell.main()
