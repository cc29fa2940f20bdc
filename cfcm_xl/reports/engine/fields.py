"""These types hold what a report says, apart from how a template shows it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

CHART_PREFIX = "chart."
"""A field whose name starts with this stands for a chart."""


class Money(float):
    """This number takes the report's currency."""


class Struck(Money):
    """This amount is not allowed, so it is struck through."""


class Chosen(Money):
    """This amount should stand out, so it is bold and underlined."""


class Share(float):
    """This fraction reads as a percentage within text."""


class Link(NamedTuple):
    text: str
    file: str


@dataclass(frozen=True)
class Chart:
    kind: Literal["bar", "column", "line"]
    title: str
    category_title: str
    value_title: str
    categories: Sequence[str]
    series: Mapping[str, Sequence[float | None]]
    number_format: str = ""
    """This is blank for amounts of money, whose format follows their size."""


Value: TypeAlias = str | int | float | Link | None
Record: TypeAlias = dict[str, Value]


@dataclass
class Content:
    """A table or chart that is left out does not apply to this report."""

    fields: Record = field(default_factory=dict)
    tables: dict[str, list[Record]] = field(default_factory=dict)
    charts: dict[str, Chart] = field(default_factory=dict)
    work_out: Callable[[str], None] = lambda _: None
    """It is called with a name before that is read, so that a figure which no page shows need never be added."""

    def value(self, name: str) -> Value:
        self.work_out(name)
        return self.fields.get(name)

    def table(self, name: str) -> list[Record] | None:
        self.work_out(name)
        return self.tables.get(name)

    def chart(self, name: str) -> Chart | None:
        """Return a chart by its name in a template, such as chart.gain."""
        self.work_out(name)
        return self.charts.get(name.removeprefix(CHART_PREFIX))

    def has(self, name: str) -> bool:
        """Tell whether a field or table of this name holds something."""
        return bool(self.table(name)) or self.value(name) not in (None, "")


@dataclass(frozen=True)
class Schema:
    """These are the names that one kind of template may use. Users' templates depend on them, so never rename one."""

    name: str
    fields: Sequence[str] = ()
    tables: Mapping[str, Sequence[str]] = field(default_factory=dict)
    charts: Sequence[str] = ()

    @property
    def names(self) -> list[str]:
        """Return every name as a template writes it, such as revenue, policies.name or chart.gain."""
        names = list(self.fields)
        for table, columns in self.tables.items():
            names += [f"{table}.{column}" for column in columns]
        names += [CHART_PREFIX + chart for chart in self.charts]
        return names


def column(records: Sequence[Mapping[str, Value]], name: str) -> list[float | None]:
    """Return a table's column as a chart's series, with None for each value that is not a number."""
    values = [record[name] for record in records]
    return [value if isinstance(value, int | float) else None for value in values]
