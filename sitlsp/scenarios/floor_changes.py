"""The kinds of change that only a plant with crews, pipes or washes can be asked about."""

from dataclasses import dataclass

from sitlsp.analysis import words
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.scenarios.changes import PlantChange, Setting
from sitlsp.scenarios.tables import Tables, rows_where


@dataclass(frozen=True)
class ExtraCrew(PlantChange):
    """More teams or machines of a kind that the plant has, in the same hours."""

    crew: str
    more: int = 1

    def apply(self, tables: Tables, setting: Setting) -> None:
        if self.more < 1 or self.more % 1:
            raise InputError("crews come in whole numbers, from 1")
        (row,) = rows_where(tables, "crews", crew=self.crew)
        row["at_once"] = row.get("at_once", 1) + self.more

    def describe(self, base: Instance) -> str:
        return f"{self.crew}: {words.counted(self.more, 'more crew')}"


@dataclass(frozen=True)
class NewPipe(PlantChange):
    tank: str
    line: str

    def apply(self, tables: Tables, setting: Setting) -> None:
        if not tables.get("pipes") or rows_where(tables, "pipes", tank=self.tank, line=self.line):
            raise InputError(f"{self.tank} already feeds {self.line}")
        tables["pipes"].append({"tank": self.tank, "line": self.line})

    def describe(self, base: Instance) -> str:
        return f"A pipe from {self.tank} to {self.line}"


@dataclass(frozen=True)
class WashInterval(PlantChange):
    """For one line, or for all that are washed."""

    hours: float
    line: str | None = None

    def apply(self, tables: Tables, setting: Setting) -> None:
        washed = [row for row in rows_where(tables, "lines", line=self.line) if "wash_every_hours" in row]
        if not washed:
            raise InputError(f"{self.line or 'the plant'} has no washes")
        if not self.hours:
            raise InputError("the hours between washes must stay above 0")
        for row in washed:
            row["wash_every_hours"] = self.hours

    def describe(self, base: Instance) -> str:
        return f"{self.line or 'Lines'} washed every {words.duration(self.hours)}"
