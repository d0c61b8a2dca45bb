"""Questions about an uploaded file: a sentence, the rows in question, and a button for each reading."""

import hashlib
from collections.abc import Mapping

import streamlit as st

from sitlsp.model.faults import InputError
from sitlsp.model.questions import Question
from sitlsp.ui.text import plain, show_faults

_MOST_ASKED = 5  # at a time: an answer often settles later ones


def answers_about(files: Mapping[str, bytes]) -> dict[str, str]:
    """The answers that this session has for exactly these files. `refusal` adds to them."""
    digest = hashlib.sha256(b"".join(name.encode(errors="replace") + files[name] for name in files))
    return st.session_state.setdefault(f"answers-{digest.hexdigest()}", {})


def refusal(lead: str, error: InputError, answers: dict[str, str]) -> None:
    """Asks the error's questions, and shows its other faults under `lead`, which is Markdown."""
    questions = [fault for fault in error.faults if isinstance(fault, Question)]
    for question in questions[:_MOST_ASKED]:
        _ask(question, answers)
    if later := len(questions[_MOST_ASKED:]):
        st.caption(f"And {later:,} more after these.")
    if faults := [fault for fault in error.faults if not isinstance(fault, Question)]:
        show_faults(lead, InputError(faults))
    offer_to_take_back(answers)


def offer_to_take_back(answers: dict[str, str]) -> None:
    """The same file, uploaded again, would get the same answers."""
    if answers:
        st.button("Take my answers back", f"back-{id(answers)}", on_click=answers.clear)


def _ask(question: Question, answers: dict[str, str]) -> None:
    with st.container(border=True):
        st.warning(plain(question.sentence))
        if question.rows:
            rows = [{"Row": number, "As in the file": text} for number, text in question.rows.items()]
            height = 38 + 35 * min(len(rows), 5)
            narrow = st.column_config.NumberColumn(width=60, pinned=True)
            st.dataframe(rows, hide_index=True, height=height, column_config={"Row": narrow})
        with st.container(horizontal=True):
            for word, meaning in question.readings.items():
                key = f"reading-{id(answers)}-{question.key}={word}"
                st.button(plain(meaning), key, on_click=answers.update, args=({question.key: word},))
