"""What a report says, apart from how a template shows it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias


class Money(float):
    """A number that takes the report's currency."""


class Struck(Money):
    """An amount that is not allowed: it is struck through."""


class Chosen(Money):
    """An amount to pick out: it is bold and underlined."""


class Share(float):
    """A fraction that reads as a percentage within text."""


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
    """Blank for amounts of money, whose format follows their size."""


Value: TypeAlias = str | int | float | Link | None
Record: TypeAlias = dict[str, Value]


@dataclass
class Content:
    """A table or chart that is left out does not apply to this report."""

    fields: Record = field(default_factory=dict)
    tables: dict[str, list[Record]] = field(default_factory=dict)
    charts: dict[str, Chart] = field(default_factory=dict)

    def has(self, name: str) -> bool:
        """Whether a field or table of this name holds something."""
        return bool(self.tables.get(name)) or self.fields.get(name) not in (None, "")


@dataclass(frozen=True)
class Schema:
    """The names that one kind of template may use. Users' templates depend on them: add, but never rename."""

    name: str
    fields: Sequence[str] = ()
    tables: Mapping[str, Sequence[str]] = field(default_factory=dict)
    charts: Sequence[str] = ()

    @property
    def names(self) -> list[str]:
        columns = [f"{table}.{column}" for table, columns in self.tables.items() for column in columns]
        return [*self.fields, *columns, *(f"chart.{chart}" for chart in self.charts)]


def column(records: Sequence[Mapping[str, Value]], name: str) -> list[float | None]:
    """A table's column as a chart's series."""
    return [value if isinstance(value := record[name], int | float) else None for record in records]
