"""A doubt that could change a number or drop a constraint. No plant is made until it is answered.

A reader that meets one calls `Findings.ask`, and goes on with the reading that it gets back. Without an
answer the question joins the input's faults, so that pages, commands and programs all get it in an
`InputError`. They read the input again with the answer, by the question's key.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from sitlsp.model.faults import Fault

Answers = Mapping[str, str]  # the word of a reading, by its question's key
OTHERS = "others"  # the key for demand or orders that an update leaves out. It is asked anew of every file
_MOST_LISTED = 6


@dataclass(frozen=True)
class Question(Fault):
    """`key` names the doubt, and is the same for every file of that shape."""

    key: str = ""
    readings: Mapping[str, str] = field(default_factory=dict, compare=False)  # what each answer's word means
    rows: dict[int, str] = field(default_factory=dict, compare=False)  # those in question, by their numbers

    @property
    def sentence(self) -> str:
        return super().__str__()

    def __str__(self) -> str:
        rows = f" (rows {listed(map(str, self.rows))})" * (len(self.rows) > 1)
        flag = "--others " if self.key == OTHERS else f"--answer {self.key}="
        choices = (f"  {flag}{word}: {meaning}" for word, meaning in self.readings.items())
        return "\n".join([self.sentence + rows, *choices])


def listed(texts: Iterable[str]) -> str:
    items = list(texts)
    more = len(items) - _MOST_LISTED
    return ", ".join(items[:_MOST_LISTED]) + f" and {more:,} more" * (more > 0)


@lru_cache(maxsize=4096)
def as_word(text: str) -> str:
    """The text as a part of a key or as an answer, which every shell takes without quotes."""
    letters = (sign for sign in unicodedata.normalize("NFKD", text[:60]) if not unicodedata.combining(sign))
    return "-".join(re.findall(r"\w+", "".join(letters).casefold())) or text[:8].encode().hex() or "empty"


def read_answers(text: str) -> dict[str, str]:
    """From such as "demand.status.closed=skip downtime.end=through", as the setting `answers` has them."""
    return dict(re.findall(r"([^\s=;,]+)=([^\s=;,]+)", text))


def answers_text(answers: Answers) -> str:
    return " ".join(
        f"{key}={word}" for key, word in answers.items() if key not in (OTHERS, f"orders.{OTHERS}")
    )
