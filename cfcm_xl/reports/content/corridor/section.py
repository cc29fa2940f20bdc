"""A part of the corridor report: the names that it supplies, and how."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from cfcm_xl.advice.corridor_advice import CorridorAdvice
from cfcm_xl.reports.engine.fields import Content, Schema

Supplier: TypeAlias = Callable[[Content, CorridorAdvice], None]

PREFIX = "plan_"
"""Release 1.0 took some plain names for the best single pair. With this prefix, they describe the recommendation."""


@dataclass(frozen=True)
class Section:
    add: Supplier
    fields: Sequence[str] = ()
    tables: Mapping[str, Sequence[str]] = field(default_factory=dict)
    charts: Sequence[str] = ()

    @property
    def names(self) -> set[str]:
        return {*Schema("", self.fields, self.tables, self.charts).names, *self.tables}

    def with_prefix(self) -> Section:
        """Return the same section, with `PREFIX` before every name."""

        def add_with_prefix(content: Content, advice: CorridorAdvice) -> None:
            own = Content()
            self.add(own, advice)
            content.fields |= {PREFIX + name: value for name, value in own.fields.items()}
            content.tables |= {PREFIX + name: records for name, records in own.tables.items()}
            content.charts |= {PREFIX + name: chart for name, chart in own.charts.items()}

        return Section(
            add_with_prefix,
            fields=[PREFIX + name for name in self.fields],
            tables={PREFIX + name: columns for name, columns in self.tables.items()},
            charts=[PREFIX + name for name in self.charts],
        )
