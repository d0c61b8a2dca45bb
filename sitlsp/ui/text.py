"""Users' text on a page. Nearly every Streamlit label is Markdown, so names pass through `plain`."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import streamlit as st

from sitlsp.model.faults import InputError
from sitlsp.workspace.database import StoreError

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit turns these into emoji, icons, arrows and links even when they are escaped. An invisible
# word joiner after the first character keeps them as typed.
_REPLACED_ANYWAY = re.compile(
    r":(?=[\w+/-]+:|//|material)|-(?=[->])|<(?=[-=])|[>~](?==)|(?<=www)(?=\.)|@", re.I
)
_MOST_LISTED = 30


def plain(text: object) -> str:
    """Markdown that shows the text as it is, on one line."""
    joined = _REPLACED_ANYWAY.sub("\\g<0>\u2060", " ".join(str(text).split()))
    return _PUNCTUATION.sub(r"\\\g<0>", joined)


def bullets(items: Iterable[object]) -> str:
    """A Markdown list of plain text, cut short if it is very long."""
    lines = [f"- {plain(item)}" for item in items]
    if len(lines) > _MOST_LISTED:
        lines[_MOST_LISTED:] = [f"- … and {len(lines) - _MOST_LISTED:,} more"]
    return "\n".join(lines)


def show_faults(lead: str, error: InputError) -> None:
    """`lead` is Markdown, and says what was refused."""
    st.error(f"{lead}\n\n{bullets(error.faults)}")
    if len(error.faults) > _MOST_LISTED:
        with st.expander(f"All {len(error.faults):,} faults"):
            st.dataframe({"Fault": [str(fault) for fault in error.faults]}, hide_index=True)


@contextmanager
def attempt(lead: str = "") -> Iterator[None]:
    """Bad input or a failing store ends the block, and the page gives the cause after `lead` (Markdown)."""
    try:
        yield
    except InputError as error:
        show_faults(lead, error)
    except StoreError as error:
        st.error(f"{lead} {plain(error)}")


@contextmanager
def action(lead: str = "") -> Iterator[None]:
    """An `attempt` that changes what the page shows, so the page is drawn again if it succeeds."""
    with attempt(lead):
        yield
        st.rerun()


def file_stem(name: str) -> str:
    """A name as part of a download's file name."""
    return re.sub(r"\W+", "-", name).strip("-")[:60] or "plant"


def name_pixels(names: Iterable[str], least: int) -> int:
    """A width that fits the longest name, within reason. Product codes often differ only at the end."""
    return min(560, max(least, 9 * max(map(len, names), default=0)))
