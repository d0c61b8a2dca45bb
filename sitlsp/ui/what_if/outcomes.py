"""What stands under a question: a hint, its progress, why it failed, or its answers."""

from functools import partial

import streamlit as st

from sitlsp.scenarios.answer import Answer, side_by_side
from sitlsp.scenarios.improvements import Ranking
from sitlsp.scenarios.sweep import Sweep
from sitlsp.ui import parts, progress
from sitlsp.ui.week import replanning
from sitlsp.ui.what_if import answer, ranking, sweep
from sitlsp.ui.what_if.questions import RANKING, REPLAN, SCENARIO, SIDE_BY_SIDE, SWEEP
from sitlsp.workspace.saved_answers import put_together
from sitlsp.workspace.what_if_state import WhatIfState
from sitlsp.workspace.what_ifs import WhatIfTask

_HINTS = {
    SCENARIO: "Pick a change and press **Answer** to see what it does to the cost, the demand and the plan.",
    REPLAN: "Set the hour that has been reached, say what has happened, and press **Re-plan the rest**.",
    SIDE_BY_SIDE: "Each scenario that you have answered is saved. Pick some, and press **Compare them**.",
    SWEEP: "Press **Run the sweep** to plan the plant at each level, and see where it runs out.",
    RANKING: "Press **Try them all** to see which would save most, or serve customers best.",
}


def outcome(what_ifs: WhatIfState, part: str) -> None:
    task = what_ifs.tasks.get(part)
    if not isinstance(task, WhatIfTask):
        st.info(_HINTS[part])
    elif task.is_active:
        progress.while_active([task], partial(progress.progress_bar, task))
        if part == RANKING:
            progress.now_and_then(partial(ranking.so_far, task))
    elif task.outcome:
        _answers(what_ifs, part, task)
    elif task.clashes:
        replanning.show_clashes(next(iter(task.asked[0].questions.values())).base, task.clashes)
        meaning = "For this answer only. The open plan keeps its pins."
        st.button("Unpin them and ask again", help=meaning, on_click=what_ifs.ask_unpinned, args=[part])
    else:
        progress.failure(task)


def _answers(what_ifs: WhatIfState, part: str, task: WhatIfTask) -> None:
    shown = {}
    for number, each in enumerate(task.outcome or (), 1):
        name = each.scenario.name
        shown[f"{name} ({number})" if name in shown else name] = put_together(each.scenario, each.answers)
    (name, first), *others = shown.items()
    actions, desk = partial(answer.actions, what_ifs, part, task), what_ifs.desk
    if isinstance(first, Ranking):
        ranking.show(desk, task, first, actions)
    elif isinstance(first, Sweep):
        answer.sentence(first.name, first.in_words())
        actions(shown)
        sweep.show(first)
        answer.pick_one(desk, {each.question.in_words(): each for each in first.levels.values()}, part)
    elif others:
        answers = {name: each for name, each in shown.items() if isinstance(each, Answer)}
        lettered = dict(zip("ABCDEFGH", answers.items(), strict=False))  # names can be long
        for letter, (name, found) in lettered.items():
            answer.sentence(f"{letter}: {found.title(name)}", found.in_words(), letter)
        actions(shown)
        parts.text_table(side_by_side({letter: found for letter, (_, found) in lettered.items()}))
        answer.pick_one(desk, answers, part)
    else:
        answer.steady_plan(desk, name, first)
        answer.sentence(first.title(name), first.in_words())
        answer.cards(first)
        actions(shown)
        answer.details(desk, name, first)
