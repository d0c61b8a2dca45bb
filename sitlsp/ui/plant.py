"""The sections of the Plant page: getting a plant, and a first look at it."""

from dataclasses import asdict

import pandas as pd
import streamlit as st

from sitlsp import bundled
from sitlsp.analysis import words
from sitlsp.analysis.headline import Card
from sitlsp.analysis.load import LineLoad, fit_warnings, line_loads
from sitlsp.charts.hours import demand_chart, load_chart
from sitlsp.files.formats import parse_instance, template_workbook
from sitlsp.generator import SHAPES, Size, generate
from sitlsp.generator.size import LARGEST
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.questions import Question
from sitlsp.ui import parts, questions, understood
from sitlsp.ui.downloads import file_download
from sitlsp.ui.text import plain
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.desk import Desk

_FAMILIES = {
    "d": "soft drinks, with dates and weekends",
    "S": "small and tight",
    "A": "industrial",
    "B": "large industrial",
    "C": "with downtime and shelf life",
    "D": "in two shifts",
    "F": "with shifts, pallets, washes and crews",
    "G": "with trucks, orders and cover",
    "H": "with a peak and overtime",
}


def sources(desk: Desk) -> None:
    """Each of the three replaces the desk's plant, and a refused one leaves it as it is."""
    if "uploaded" in st.session_state and "refusal" not in st.session_state:
        _open_uploaded(desk)
        if "uploaded" not in st.session_state:
            st.rerun()  # the heading names the plant
    chosen, uploaded, generated = st.columns(3, border=True, gap="xsmall")
    with chosen:
        _bundled_plants(desk)
    with uploaded:
        _upload(desk)
    with generated:
        _generator(desk)
    with st.container(key="refusal"):
        if refusal := st.session_state.pop("refusal", None):
            if files := st.session_state.get("uploaded", {}):
                with st.container(horizontal=True, vertical_alignment="center"):
                    st.markdown(
                        "**The upload opens once this is answered.** The plant below is unchanged.",
                        width="stretch",
                    )
                    st.button("Drop the upload", on_click=st.session_state.pop, args=("uploaded", None))
            questions.refusal(
                f"**{refusal[0]}** The plant below is unchanged.", refusal[1], questions.answers_about(files)
            )
        if unsaved := st.session_state.pop("unsaved_plant", None):
            st.warning(f"**The plant is open, but could not be saved.** {plain(unsaved)}")


def _described(name: str) -> str:
    return f"{name}: {_FAMILIES[name[0]]}" if name[0] in _FAMILIES else name


def _bundled_plants(desk: Desk) -> None:
    def open_chosen() -> None:
        if st.session_state.bundled:
            desk.open_plant(bundled.load(st.session_state.bundled))

    names = [name for name in bundled.names() if not name.startswith(bundled.LOOSE)]
    likely = [
        name for name in names if name in (st.session_state.get("bundled"), desk.plant.name, *bundled.DEMOS)
    ]
    current = st.session_state.bundled = next(
        (name for name in likely if bundled.load(name) == desk.plant), None
    )
    st.selectbox(
        "**Choose a bundled plant**",
        names,
        None,
        format_func=_described,
        key="bundled",
        on_change=open_chosen,
        placeholder="Choose one",
        persist_state="session",
    )
    best = current and bundled.best_known(current)
    st.caption(
        "All of them are generated."
        + (f" Best known total of this one: {words.money(desk.plant, best)}." if best else "")
    )


def _upload(desk: Desk) -> None:
    # A new key empties the uploader, so that the next file is not read together with this one.
    key = f"upload-{st.session_state.setdefault('uploads', 0)}"

    def take_uploaded() -> None:
        st.session_state.uploaded = {file.name: file.getvalue() for file in st.session_state[key]}
        st.session_state.uploads += 1
        _open_uploaded(desk)

    kinds = "A workbook (.xlsx, .xls or .ods), CSV files (together or in a zip), or JSON."
    with st.container(gap=None):
        parts.uploader(
            "**Upload your plant**", key, accept_multiple_files=True, help=kinds, on_change=take_uploaded
        )
        label = "Download a template to fill in"
        file_download(label, template_workbook, "plant-template", ".xlsx", type="tertiary", key="template")


def _open_uploaded(desk: Desk) -> None:
    """The files wait in the session while they have questions."""
    files = st.session_state.pop("uploaded")
    answers = questions.answers_about(files)
    try:
        instance = parse_instance(files, desk.plant.answers | answers)
        if desk.plant.answers and instance.name != desk.plant.name:  # they hold only for that plant's exports
            instance = parse_instance(files, answers)
        answers.clear()
        desk.open_plant(instance)
        understood.remember_upload(desk, instance)
        desk.store.save_plant(desk.plant)
    except InputError as error:
        st.session_state.refusal = f"{plain(words.listed(list(files)))} cannot be used.", error
        if any(isinstance(fault, Question) for fault in error.faults):
            st.session_state.uploaded = files
    except StoreError as error:
        st.session_state.unsaved_plant = str(error)


def _generator(desk: Desk) -> None:
    shape = st.selectbox("**Generate a plant**", SHAPES, list(SHAPES).index("demo"), format_func=_described)
    with st.container(horizontal=True):
        with st.popover("Size and seed"):
            counts = {
                name: st.number_input(name.title(), 1, LARGEST[name], usual, key=f"size-{shape}-{name}")
                for name, usual in asdict(SHAPES[shape]).items()
            }
            seed = st.number_input("Seed", 0, value=1, help="The same seed gives the same plant.")
            switches = {
                "options": st.checkbox("With every plant option"),
                "floor_rules": st.checkbox("With shifts, pipes, whole amounts, washes and crews"),
                "by_the_day": st.checkbox("With weekday trucks, orders and days of cover"),
                "peak": st.checkbox("With a peak, overtime and operators"),
            }
        if st.button("Generate"):
            try:
                with st.spinner("Generating"):
                    desk.open_plant(generate(shape, Size(**counts), seed, **switches))
                st.rerun()
            except InputError as error:
                st.session_state.refusal = "That plant cannot be generated.", error


@st.cache_resource(max_entries=16, hash_funcs={Instance: lambda plant: plant.fingerprint}, show_spinner=False)
def _first_look(instance: Instance) -> tuple[list[LineLoad], list[str]]:
    return line_loads(instance), fit_warnings(instance)


def overview(desk: Desk) -> None:
    instance = desk.plant
    loads, misfits = _first_look(instance)
    _size(instance)
    for misfit in misfits:
        st.warning(plain(misfit))
    understood.account(desk)
    left, right = st.columns(2, gap="large")
    with left:
        washes = ", of the hours that washes leave" * ("washes" in instance.rules_in_use)
        parts.section("Each line's load", f"Bottling hours for all demand{washes}. Changeovers come on top.")
        parts.chart(load_chart(loads))
    with right:
        parts.section("Demand", "As the litres of syrup that it takes.")
        parts.chart(demand_chart(instance))
    with st.expander(f"Demand by product, in {plain(words.unit_name(instance))}"):
        names = words.in_order(instance.products)
        labels = words.labels(instance)
        periods = [period.name for period in instance.periods]
        st.dataframe(
            pd.DataFrame([instance.demand[name] for name in names], [labels[name] for name in names], periods)
        )


def _size(instance: Instance) -> None:
    units = {name: sum(due) for name, due in instance.demand.items()}
    litres = sum(units[name] * product.litres_per_unit for name, product in instance.products.items())
    room = sum(tank.max_litres for tank in instance.tanks.values())
    down = sum(instance.hours_down(line, 0, instance.horizon) for line in instance.lines)
    working = len(instance.lines) * instance.horizon - down
    parts.cards(
        [
            Card("Lines", f"{len(instance.lines):,}", f"{words.duration(working)} available"),
            Card("Tanks", f"{len(instance.tanks):,}", f"{words.amount(room)} litres in all"),
            Card(
                "Products",
                f"{len(instance.products):,}",
                f"From {words.counted(len(instance.syrups), 'syrup')}",
            ),
            Card("Periods", f"{len(instance.periods):,}", f"{words.duration(instance.horizon)} in all"),
            Card(
                f"Demand, in {words.unit_name(instance)}",
                words.count(sum(units.values())),
                f"{words.amount(litres)} litres of syrup",
            ),
        ]
    )
