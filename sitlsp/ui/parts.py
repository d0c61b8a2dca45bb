"""Small pieces of layout that give all pages one look."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

import altair as alt
import pandas as pd
import streamlit as st

from sitlsp.analysis import words
from sitlsp.analysis.headline import Card
from sitlsp.editor.typed import typed_number
from sitlsp.files import limits
from sitlsp.files.cells.numbers import reads_either_way
from sitlsp.model.instance import Instance
from sitlsp.model.windows import Window
from sitlsp.ui.text import plain

Option = TypeVar("Option")
_MOST_PERIOD_BUTTONS = 6
_ALL_PERIODS = -1


def heading(title: str, note: str = "") -> None:
    """A page's title and the line under it, both plain text."""
    with st.container(gap=None):
        st.title(plain(title), anchor=False)
        st.caption(plain(note))


def section(title: str, note: str = "") -> None:
    with st.container(gap=None):
        st.subheader(plain(title), anchor=False)
        if note:
            st.caption(plain(note))


def script(name: str, data: object, **answers: Callable[[], None] | None) -> Mapping[str, Any]:
    """Runs the JavaScript file of that name, unseen. `answers` are what it may send, with their callbacks."""
    source = Path(__file__).with_name(f"{name}.js").read_text(encoding="utf-8")
    # Registered on each run, as the registry is the server's and a test may start several.
    component: Any = st.components.v2.component(name, js=source)
    callbacks = {f"on_{answer}_change": then or (lambda: None) for answer, then in answers.items()}
    with st.container(key=f"unseen-{name}"):
        return component(key=f"{name}.js", data=data, **callbacks)


def kept(key: str) -> dict[str, Any]:
    """The options of a control that keeps its value through a change of page."""
    return {"key": key, "persist_state": "session"}


def choice(label: str, options: Iterable[Option], width: int = 280, **look: Any) -> Option:
    """A select box whose label only screen readers get. A mapping gives the words for each option."""
    shown = options.__getitem__ if isinstance(options, Mapping) else str
    return st.selectbox(label, options, format_func=shown, label_visibility="collapsed", width=width, **look)


def switch(label: str, options: Mapping[Option, str], **look: Any) -> Option:
    """A `choice` as a row of buttons, of which one is always down. Their words are Markdown."""
    look |= {"format_func": options.__getitem__, "required": True, "label_visibility": "collapsed"}
    return cast(Option, st.segmented_control(label, options, **look))


def finder(label: str, options: Iterable[Option], empty: str, key: str, **look: Any) -> Option | None:
    """A `choice` that begins with none, and then says `empty`."""
    return choice(label, options, index=None, placeholder=empty, key=key, **look)


def pages_of(count: int, size: int) -> dict[int, str]:
    """For a long list: where each page of it starts, with words such as "11 to 20 of 35"."""
    return {at: f"{at + 1} to {min(at + size, count)} of {count}" for at in range(0, count, size)}


def uploader(label: str, key: str, **look: Any) -> Any:
    return st.file_uploader(label, key=key, max_upload_size=limits.FILE_BYTES // limits.MEGABYTE, **look)


class NumberField(NamedTuple):
    """A text box, because a browser's number box takes 0,35 for 35 and 1.200 for 1.2."""

    label: str
    key: str
    usual: float | None  # with None, the box begins empty
    is_amount: bool = True

    def draw(self, **options: Any) -> None:
        st.text_input(plain(self.label), self._usual_text, key=self.key, autocomplete="off", **options)

    @property
    def _usual_text(self) -> str:
        if self.usual is None:
            return ""
        text = f"{self.usual:.10g}"
        return text + "0" * reads_either_way(text)

    @property
    def is_empty(self) -> bool:
        return not st.session_state[self.key].strip()

    def read(self) -> float:
        """Raises `InputError`."""
        text = st.session_state[self.key].strip()
        if self.usual is not None and text == self._usual_text:
            return self.usual
        return typed_number(text, self.label, is_amount=self.is_amount)


def cards(figures: Sequence[Card]) -> None:
    for column, card in zip(st.columns(len(figures), gap="xsmall"), figures, strict=True):
        column.metric(
            plain(card.label),
            plain(card.value),
            plain(card.note) or None,
            delta_color="red" if card.is_alarming else "off",
            delta_arrow="off",
            help=card.meaning,
            border=True,
            height="stretch",
        )


def chart(drawing: alt.Chart | alt.LayerChart | alt.HConcatChart) -> None:
    st.altair_chart(drawing, theme=None, width="stretch")


def table(rows: pd.DataFrame, blank: str | None = None) -> None:
    """Numbers are shown rounded, and keep their precision when sorted or copied."""
    formats = {
        str(name): st.column_config.NumberColumn(
            format="%,.2f" if rows[name].abs().max() < 1000 and (rows[name] % 1).any() else "%,.0f"
        )
        for name in rows.select_dtypes("number")
    }
    for name in rows.select_dtypes("datetime"):
        formats[str(name)] = st.column_config.DatetimeColumn(format="ddd D MMM HH:mm")
    st.dataframe(rows, hide_index=True, column_config=formats, placeholder=blank)


def text_table(figures: pd.DataFrame, key: str = "figures-of-all") -> None:
    with st.container(key=key):
        st.table(figures.rename(index=plain, columns=plain).map(plain), border="horizontal")


def period_filter(instance: Instance, key: str, first_hour: float = 0) -> Window:
    """The hours of the chosen period. It opens on the one that holds `first_hour`, unless all are short."""
    periods = instance.periods
    if len(periods) == 1:
        return 0, instance.horizon
    opening = next((index for index, period in enumerate(periods) if period.end > first_hour), 0)
    if instance.horizon <= words.SHORT_HORIZON_HOURS:
        opening = _ALL_PERIODS
    names = {index: period.name for index, period in enumerate(periods)} | {_ALL_PERIODS: "All periods"}
    look = kept(f"{key}-{instance.fingerprint}")
    if len(periods) <= _MOST_PERIOD_BUTTONS and all(len(period.name) <= 16 for period in periods):
        chosen = switch("Period", {at: plain(name) for at, name in names.items()}, default=opening, **look)
    else:
        chosen = choice("Period", names, 220, index=list(names).index(opening), **look)
    return (0, instance.horizon) if chosen == _ALL_PERIODS else (periods[chosen].start, periods[chosen].end)


def failures(sentences: Sequence[str]) -> None:
    """Warns of the internal failures that weaken what is shown."""
    if sentences:
        st.warning(
            f"**Part of sitlsp failed.** {plain(' '.join(sentences))} Every plan shown has passed the "
            "checker. The details are in the window from which the dashboard was started."
        )
