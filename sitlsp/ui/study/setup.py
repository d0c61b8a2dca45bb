"""The Study page's controls: a new study, the one that runs, and the choice among saved ones."""

import streamlit as st

from sitlsp import bundled
from sitlsp.analysis import words
from sitlsp.methods.solve import METHODS
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.studies.design import Study, design_study
from sitlsp.studies.examples import EXAMPLES, example
from sitlsp.studies.presets import FORM_NAMES, PRESETS, THESIS_RUNS, Preset, in_form
from sitlsp.studies.runner import time_needed, trials_left
from sitlsp.studies.store import StudyEntry, StudyStore
from sitlsp.studies.task import StudyTask, study_cores
from sitlsp.studies.variants import THESIS_METHODS, split_variants
from sitlsp.ui import parts, progress
from sitlsp.ui.text import plain, show_faults
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.tasks import QUEUE

_TASK = "study-task"
_BY_SECONDS = "Seconds"
_LIMITS = (_BY_SECONDS, "Evaluations")
_OPEN_PLANT = "The open plant"
_CHOICES = {"own": Preset("My own choice", (_OPEN_PLANT,), THESIS_METHODS, "improved")} | PRESETS


def watch(desk: Desk) -> bool:
    """Shows this desk's study while it runs, and returns whether it does."""
    task: StudyTask | None = desk.kept.get(_TASK)
    if task is None:
        return False
    if not task.is_active:
        if task.error:
            st.error(f"**{plain(task.title)}** could not go on: {plain(task.error)}")
        return False
    with progress.watching([task]):
        st.button("Show the runs so far")
        progress.stop_button([task])
    return True


def new_study(desk: Desk, store: StudyStore) -> None:
    with st.expander("New study"):
        try:
            study = _form(desk)
        except InputError as error:
            show_faults("This study cannot start yet:", error)
            return
        trials = trials_left(study, store)
        needed = time_needed(study.expected_seconds(trials, study_cores()))
        saved = study.outline.run_count - len(trials)
        with st.container(horizontal=True, vertical_alignment="center"):
            if st.button("Start the study" if trials else "Show the study", type="primary"):
                st.session_state["study-shown"] = study.id
                _start(desk, store, study)
            st.markdown(
                f"{study.outline.describe()}{f', of which {saved:,} are saved' * (saved > 0)}."
                + f" **Expected time: about {needed}** on {words.counted(study_cores(), 'core')}."
                * bool(trials)
            )


def _form(desk: Desk) -> Study:
    left, right = st.columns([2, 3])
    key = left.selectbox(
        "Experiment", _CHOICES, format_func=lambda key: _CHOICES[key].title, **_kept("preset")
    )
    preset = _CHOICES[key]
    methods = right.multiselect(
        "Methods",
        dict.fromkeys([*METHODS, *preset.variants]),
        preset.variants,
        format_func=words.method_name,
        accept_new_options=True,
        help="To compare settings, type them in: `ts:choice=A`, or `sa:cooling=0.01:moves=7`.",
        **_kept(f"methods-{key}"),
    )
    plants = st.multiselect(
        "Plants",
        [_OPEN_PLANT, *bundled.names()],
        preset.plants,
        help="To use a plant of your own, open it on the Plant page and choose *The open plant* here.",
        **_kept(f"plants-{key}"),
    )
    with st.container(horizontal=True):
        form = st.selectbox(
            "Form of the thesis's methods",
            FORM_NAMES,
            list(FORM_NAMES).index(preset.form),
            format_func=lambda form: FORM_NAMES[form].capitalize(),
            help="As the thesis prints them, or with sitlsp's changes to the decoder, start and restarts.",
            width=220,
            **_kept(f"form-{key}"),
        )
        runs = st.number_input("Seeds", 1, 10_000, THESIS_RUNS, width=160, **_kept("runs"))
        is_timed = st.selectbox("Limit each run by", _LIMITS, width=180, **_kept("limit")) == _BY_SECONDS
        if is_timed:
            limit = st.number_input("Seconds", 0.05, 86_400.0, 2.0, 1.0, "%g", width=180, **_kept("seconds"))
        else:
            limit = st.number_input(
                "Evaluations", 1, 10**12, 100_000, 10_000, width=180, **_kept("evaluations")
            )
        usual_name = preset.name(form) if key in PRESETS else ""
        name = st.text_input("Name", max_chars=200, placeholder=usual_name or "Optional", **_kept("name"))
    return design_study(
        _instances(desk, plants),
        in_form(split_variants(",".join(methods)), form),
        runs,
        seconds=limit if is_timed else None,
        evaluations=None if is_timed else int(limit),
        name=name or usual_name,
    )


def _kept(name: str) -> dict:
    return parts.kept(f"study-{name}")


def _instances(desk: Desk, plants: list[str]) -> dict[str, Instance]:
    instances = {name: bundled.load(name) for name in plants if name != _OPEN_PLANT}
    if _OPEN_PLANT in plants and desk.plant not in instances.values():
        name = desk.plant.name
        instances[f"{name} (open)" if name in instances else name] = desk.plant
    return instances


def _start(desk: Desk, store: StudyStore, study: Study) -> None:
    store.add_study(study)
    desk.kept[_TASK] = StudyTask(study, store)
    QUEUE.submit(desk.kept[_TASK])
    st.rerun()


def picker(desk: Desk, store: StudyStore, entries: list[StudyEntry], is_running: bool) -> StudyEntry | str:
    """The saved study to show, or the key of an example."""
    saved = {entry.id: entry for entry in entries}
    labels = {entry.id: f"{entry.outline.name}: {entry.outline.describe()}" for entry in entries}
    for key in EXAMPLES:
        outline = example(key).outline
        labels[key] = f"Example: {outline.name}. {outline.describe()}"
    chosen = st.selectbox("Study", labels, format_func=labels.__getitem__, **_kept("shown"))
    entry = saved.get(chosen)
    if entry and not is_running:
        _saved_study_buttons(desk, store, entry)
    return entry or chosen


def _saved_study_buttons(desk: Desk, store: StudyStore, entry: StudyEntry) -> None:
    is_whole = entry.ended == entry.outline.run_count
    if (entry.failed or not is_whole) and st.button(
        "Retry failed runs" if is_whole else "Go on", type="primary"
    ):
        _start(desk, store, store.study(entry.id))
    with st.popover("Delete", key=f"study-delete-{entry.id}"):
        if st.button(f"Delete its {words.counted(entry.ended, 'run')} for good"):
            store.delete(entry.id)
            st.rerun()
        if st.button("Delete them and run it all again"):
            store.discard_runs(entry.id)
            _start(desk, store, store.study(entry.id))
