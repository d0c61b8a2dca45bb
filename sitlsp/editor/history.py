"""Undo and redo."""

from dataclasses import dataclass
from typing import Generic, TypeVar

MOST_UNDONE = 100
Draft = TypeVar("Draft")  # a plant's tables, or a plan


@dataclass(frozen=True)
class History(Generic[Draft]):
    draft: Draft
    past: tuple[Draft, ...] = ()
    future: tuple[Draft, ...] = ()

    def then(self, draft: Draft) -> "History[Draft]":
        return self if draft == self.draft else History(draft, (*self.past, self.draft)[-MOST_UNDONE:])

    def undone(self) -> "History[Draft]":
        return History(self.past[-1], self.past[:-1], (self.draft, *self.future)) if self.past else self

    def redone(self) -> "History[Draft]":
        return History(self.future[0], (*self.past, self.draft), self.future[1:]) if self.future else self
