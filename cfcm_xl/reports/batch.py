"""A report for each corridor, then the portfolio. One failure never stops the rest."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from cfcm_xl.advice.case_advice import Advice, advise_each, solve_groups
from cfcm_xl.case import Case, Problem
from cfcm_xl.core.checks import CfcmError
from cfcm_xl.inputs.all_cases import Network
from cfcm_xl.reports.engine.fill import fill
from cfcm_xl.reports.engine.template import Template, load_template
from cfcm_xl.style import Style, listed

from . import parallel
from .content import corridor, group, portfolio, products
from .engine.fields import Link
from .engine.pitfalls import pitfalls
from .saving import DiskFullError, FileNames, make_folder, save
from .shipped import shipped, template_path


@dataclass(frozen=True)
class Templates:
    corridor: Template
    portfolio: Template
    group: Template
    products: Template

    @classmethod
    def load(cls, choice: Path | None) -> "Templates":
        """`choice` is a folder of templates, one of them by its own name, or else a corridor template."""
        schemas = (corridor.SCHEMA, portfolio.SCHEMA, group.SCHEMA, products.SCHEMA)
        files = [f"{schema.name}.xlsx" for schema in schemas]
        if choice and choice.is_dir() and not any((choice / name).exists() for name in files):
            raise CfcmError(f"{choice}: the folder has no corridor.xlsx or portfolio.xlsx. Fill it with cfcm template.")
        meant = choice and (choice.name.lower() if choice.name.lower() in files else files[0])
        if choice and meant in files[2:]:
            with suppress(CfcmError):  # release 1.0 took a file of this name for a corridor template
                load_template(corridor.SCHEMA, choice)
                meant = files[0]
        sources = (choice if choice and (choice.is_dir() or meant == name) else None for name in files)
        return cls(
            *(
                load_template(each, template_path(each.name, source))
                for each, source in zip(schemas, sources, strict=True)
            )
        )

    def warnings(self, choice: Path, cases: Iterable[Case]) -> Iterator[str]:
        """For templates of the user's `choice`."""
        yield from (warning for each in self for warning in pitfalls(each))
        mixes = [case.name for case in cases if case.model.product_names]
        if mixes and self.products.path == shipped("products"):
            yield (
                f"{choice} has no fields for Products, so our own template is used for {listed(mixes)}. To change "
                "that, put a products.xlsx from cfcm template in your folder of templates."
            )

    def __iter__(self) -> Iterator[Template]:
        return iter((self.corridor, self.portfolio, self.group, self.products))


def _unseen(*_: str) -> None:
    """Progress that nobody watches."""


def write_report(
    templates: Templates, working_on: Callable[[str], None], job: tuple[Advice, Path]
) -> tuple[portfolio.Entry | None, Problem | None]:
    (advice, path), entry = job, None
    case = advice.case
    try:
        working_on(f"the limits of {case.name}")
        entry = portfolio.entry_for(advice, templates.portfolio.names)
        if case.model.product_names:
            template, content = templates.products, products.products_content(advice)
        else:
            template = templates.corridor
            content = corridor.corridor_content(advice, template.names, lambda at: working_on(f"{at} of {case.name}"))
        save(fill(template, content, advice.analysis.style), path)
    except DiskFullError:
        raise
    except CfcmError as error:
        return entry, Problem(case.name, str(error))
    except Exception as error:
        return entry, Problem(case.name, f"{case.source}: failed unexpectedly ({error!r}). Please report this.")
    return entry._replace(report=path.name), None


def write_batch(
    network: Network,
    folder: Path,
    templates: Templates,
    style: Style,
    jobs: int | None,
    tick: Callable[[], None] = _unseen,
    working_on: Callable[[str], None] = _unseen,
) -> tuple[list[Path], list[Problem]]:
    """The files written, the portfolio last, and all problems. Cases are used up, to keep memory flat."""
    make_folder(folder)
    names = FileNames(folder, [*network.files, *(template.path for template in templates)])
    overview = folder / names.claim("portfolio")
    workers = jobs or parallel.worker_count(len(network.cases))
    groups = solve_groups(network.cases, network.problems, style)
    for each in groups if workers > 1 else ():
        _ = each.group.senders and each.mornings  # worked out once, and not again in each member's process
    work = ((advice, folder / names.claim(advice.case.name)) for advice in advise_each(network.cases, groups, style))
    entries, problems, full = [], list(network.problems), False
    try:
        write = partial(write_report, templates, working_on if workers == 1 else _unseen)
        with closing(parallel.each(write, work, workers)) as results:
            for entry, problem in results:
                entries += [entry] if entry else []
                problems += [problem] if problem else []
                tick()
    except DiskFullError as error:
        problems, full = [*problems, Problem("", str(error))], True
    except BrokenExecutor:
        problems.append(Problem("", "A worker stopped, perhaps for lack of memory. Run again with --jobs 1."))
    written = [folder / entry.report for entry in entries if entry.report]
    lines = []
    for advice in groups if not full else ():
        path = folder / names.claim(f"{advice.name} (group)")
        try:
            save(fill(templates.group, group.group_content(advice), style), path)
            written.append(path)
        except CfcmError as error:
            problems.append(Problem("", str(error)))
        lines.append(group.portfolio_line(advice, Link("Open", path.name) if path in written else "Not written"))
    try:
        if not full and (entries or not overview.exists()):  # a list of refusals must not replace a good portfolio
            content = portfolio.portfolio_content(entries, problems, network.notices, style)
            content.tables["groups"] = lines
            save(fill(templates.portfolio, content, style), overview)
            written.append(overview)
    except CfcmError as error:
        problems.append(Problem("", str(error)))
    return written, problems
