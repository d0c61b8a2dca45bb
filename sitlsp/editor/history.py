"""Undo and redo."""

from dataclasses import dataclass

from sitlsp.editor.draft import Draft

MOST_UNDONE = 100


@dataclass(frozen=True)
class History:
    draft: Draft
    past: tuple[Draft, ...] = ()
    future: tuple[Draft, ...] = ()

    def then(self, draft: Draft) -> "History":
        return self if draft == self.draft else History(draft, (*self.past, self.draft)[-MOST_UNDONE:])

    def undone(self) -> "History":
        return History(self.past[-1], self.past[:-1], (self.draft, *self.future)) if self.past else self

    def redone(self) -> "History":
        return History(self.future[0], (*self.past, self.draft), self.future[1:]) if self.future else self
