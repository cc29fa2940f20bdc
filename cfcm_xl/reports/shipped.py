"""This module finds the workbooks that ship with the package, and the templates that users put in their place."""

from pathlib import Path


def shipped(name: str) -> Path:
    """Return the path of one of our workbooks. A wheel holds them inside the package, and a checkout beside it."""
    package = Path(__file__).resolve().parent.parent
    in_wheel = package / "workbook_templates" / f"{name}.xlsx"
    if in_wheel.exists():
        return in_wheel
    return package.parent / "workbook_templates" / f"{name}.xlsx"


def template_path(name: str, choice: Path | None) -> Path:
    """Return the path of the template `name`, which is ours unless the user's `choice` has one.

    That choice is a workbook, or a folder that may hold a workbook of this name.
    """
    if choice is None:
        return shipped(name)
    if not choice.is_dir():
        return choice
    in_folder = choice / f"{name}.xlsx"
    return in_folder if in_folder.exists() else shipped(name)
