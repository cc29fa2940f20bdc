"""Which template each kind of report is filled from."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from cfcm_xl.case import Case
from cfcm_xl.core.checks import CfcmError
from cfcm_xl.style import listed

from .content import corridor, group, portfolio, products
from .engine.fields import Schema
from .engine.pitfalls import pitfalls
from .engine.template import Template, load_template, own_template
from .shipped import shipped, template_path

_SCHEMAS = (corridor.SCHEMA, portfolio.SCHEMA, group.SCHEMA, products.SCHEMA)


@dataclass(frozen=True)
class Templates:
    corridor: Template
    portfolio: Template
    group: Template
    products: Template

    @classmethod
    def load(cls, choice: Path | None) -> Templates:
        """Load the user's `choice`, and our own templates for the rest.

        The choice is a folder of templates, one of them by its own name, or else a corridor template.
        """
        sources: dict[str, Path] = {}
        if choice and choice.is_dir():
            if not any((choice / _file_name(schema)).exists() for schema in _SCHEMAS):
                raise CfcmError(
                    f"{choice}: the folder has no corridor.xlsx or portfolio.xlsx. Fill it with cfcm template."
                )
            sources = {schema.name: choice for schema in _SCHEMAS}
        elif choice:
            sources = {_kind_of(choice).name: choice}
        return cls(*(_loaded(schema, template_path(schema.name, sources.get(schema.name))) for schema in _SCHEMAS))

    def warnings(self, choice: Path, cases: Iterable[Case]) -> Iterator[str]:
        """Give the warnings about templates of the user's `choice`."""
        for template in self:
            yield from pitfalls(template)
        with_products = [case.name for case in cases if case.model.product_names]
        if with_products and self.products.path == shipped("products"):
            yield (
                f"{choice} has no fields for Products, so our own template is used for {listed(with_products)}. To "
                "change that, put a products.xlsx from cfcm template in your folder of templates."
            )

    def __iter__(self) -> Iterator[Template]:
        return iter((self.corridor, self.portfolio, self.group, self.products))


def _loaded(schema: Schema, path: Path) -> Template:
    return own_template(path) if path == shipped(schema.name) else load_template(schema, path)


def _file_name(schema: Schema) -> str:
    return f"{schema.name}.xlsx"


def _kind_of(file: Path) -> Schema:
    """Return the kind of report that a single template is for."""
    name = file.name.lower()
    if name == _file_name(portfolio.SCHEMA):
        return portfolio.SCHEMA
    for schema in (group.SCHEMA, products.SCHEMA):
        # Release 1.0 took a file of either name for a corridor template, so one that reads as such still is.
        if name == _file_name(schema) and not _is_corridor_template(file):
            return schema
    return corridor.SCHEMA


def _is_corridor_template(file: Path) -> bool:
    try:
        load_template(corridor.SCHEMA, file)
    except CfcmError:
        return False
    return True
