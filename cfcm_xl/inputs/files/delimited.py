"""Delimited text is read here, in any common encoding and with any common delimiter."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice, pairwise
from pathlib import Path
from typing import TextIO, TypeAlias

from cfcm_xl.core.checks import CfcmError

from .encodings import MAX_LINE, encoding_of
from .sheets import HEADER_SEARCH_ROWS, FileFormat, Sheet

HeaderScore: TypeAlias = Callable[[Iterable[Sequence[object]]], int]
"""This says how well the first rows show the header that the caller expects."""

_USUAL_DELIMITERS = ",;\t|"
_RARE_DELIMITERS = "~^"
_SAMPLE_CHARACTERS = 1 << 16
"""The dialects worth trying are chosen from this much of a file, so that a long one need not be read for it."""
_SAMPLE_LINES = 20
"""A ruler and wrapped lines are looked for in this many lines, which leaves room for titles above the header."""

_NAMED_DELIMITER = re.compile(r'"?sep=([^\s"]|\t)"?[,;]*\n', re.IGNORECASE)
_RULER = re.compile(r" *-+( +-+)+ *")
_FORMULA = re.compile(r'^="([^"]*)"$')
_WRAPPED = re.compile(r'"((?:[^"]|"")*)"[,;]*\s*')
_BYTE_ORDER_MARK = "\ufeff"
_DOS_END_OF_FILE = "\x1a"
_SENTINEL = "\uffff"
"""This is added as a last line. If it ends up inside a value, a quote was never closed."""


@dataclass(frozen=True)
class _Dialect:
    encoding: str
    delimiter: str
    as_formulas: bool
    """Values are written as ="...", to keep Excel from converting them."""
    wrapped: bool = False
    """Each line is one quoted value, as when Excel has saved a file that it could not split."""
    column_starts: tuple[int, ...] = ()
    """The columns start here, if spaces line them up under a ruler, as database tools print them."""


def text_sheet(path: Path, header_score: HeaderScore, form: FileFormat, notify: Callable[[str], None]) -> Sheet:
    """Return a text file as a sheet.

    The delimiter is the one that the file names, or else the one under which the header shows best.
    """
    encoding = encoding_of(path, form.encoding, notify)
    with path.open(encoding=encoding) as file:
        sample = file.read(_SAMPLE_CHARACTERS)
    dialect = max(_possible_dialects(sample, encoding), key=lambda each: _rank(path, each, header_score))
    return Sheet(str(path), partial(_rows, path, dialect), delimiter=dialect.delimiter, form=form)


def _possible_dialects(sample: str, encoding: str) -> list[_Dialect]:
    """Return the dialects that a file may have if it starts with `sample`, the most common first."""
    named = _NAMED_DELIMITER.match(sample)
    delimiters = named[1] if named else _USUAL_DELIMITERS + _RARE_DELIMITERS
    dialects = [_Dialect(encoding, delimiter, as_formulas='="' in sample) for delimiter in delimiters]

    lines = sample.splitlines()[:_SAMPLE_LINES]
    quoted_lines = [line for line in lines if re.fullmatch(r'"([^"]|"")*"[,;]*', line)]
    if len(quoted_lines) > len(lines) / 2 or '""' in sample:
        dialects += [replace(dialect, wrapped=True) for dialect in dialects]

    rulers = [line for line in lines if _RULER.fullmatch(line)]
    if rulers:
        column_starts = tuple(dashes.start() for dashes in re.finditer("-+", rulers[0]))
        dialects.append(_Dialect(encoding, "\t", as_formulas=False, column_starts=column_starts))
    return dialects


def _rank(path: Path, dialect: _Dialect, header_score: HeaderScore) -> tuple[int, bool, int]:
    """Return how well a dialect suits a file. The header decides, then a usual delimiter, then the number of cells."""
    try:
        top = list(islice(_rows(path, dialect, strict=False), HEADER_SEARCH_ROWS))
    except CfcmError:
        return -1, False, 0
    return header_score(top), dialect.delimiter in _USUAL_DELIMITERS, sum(len(row) for row in top)


def _rows(path: Path, dialect: _Dialect, *, strict: bool = True) -> Iterator[list[str]]:
    """Yield the rows. If `strict`, refuse a value over several lines that comes from an unclosed quote."""
    with path.open(encoding=dialect.encoding, newline="") as file:
        lines = chain(_plain_lines(path, file, dialect), [_SENTINEL])
        reader = csv.reader(lines, delimiter=dialect.delimiter, skipinitialspace=True)
        lines_read = 0
        try:
            for row in reader:
                if row == [_SENTINEL]:
                    return
                if strict and reader.line_num > lines_read + 1 and _has_unclosed_quote(row, dialect.delimiter):
                    raise csv.Error
                lines_read = reader.line_num
                if dialect.as_formulas:
                    yield [_FORMULA.sub(r"\1", value) for value in row]
                else:
                    yield row
        except csv.Error:
            raise CfcmError(f"{path}, line {lines_read + 1}: a quote is not closed. Close or remove it.") from None


def _plain_lines(path: Path, file: TextIO, dialect: _Dialect) -> Iterator[str]:
    """Yield the lines of a file, rewritten as ordinary CSV."""
    delimiter = re.escape(dialect.delimiter)
    equals_before_quotes = re.compile(rf'(^|{delimiter})=(?="[^"]*"(?:{delimiter}|\s*$))')
    column_spans = list(pairwise((0, *dialect.column_starts[1:], None)))
    for line in iter(partial(file.readline, MAX_LINE), ""):
        if len(line) >= MAX_LINE or "\0" in line:
            raise CfcmError(f"{path}: this is not a table of text. Save it from Excel as .xlsx or CSV.")
        line = line.lstrip(_BYTE_ORDER_MARK)  # Where files were joined, each brings its own.
        if dialect.wrapped:
            quoted = _WRAPPED.fullmatch(line)
            if quoted:
                line = quoted[1].replace('""', '"') + "\n"
        if dialect.column_starts:
            values = [line[start:end].strip().replace('"', '""') for start, end in column_spans]
            line = "\t".join([f'"{value}"' for value in values]) + "\n"
        if dialect.as_formulas:
            line = equals_before_quotes.sub(r"\1", line)
        yield line.rstrip(_DOS_END_OF_FILE)


def _has_unclosed_quote(row: list[str], delimiter: str) -> bool:
    """Tell whether a row over several lines has taken in other rows, or the end of the file.

    A value over several lines is fine, unless two of the lines would each make a row of the same kind: one with
    enough values, and with numbers or dates in the same columns.
    """
    if row[-1].endswith(_SENTINEL):
        return True
    compared_columns = max(len(row) - 1, 1)
    digit_patterns: Counter[tuple[bool, ...]] = Counter()
    for line in delimiter.join(row).splitlines():
        values = line.split(delimiter)
        if len(values) >= len(row):
            starts_with_digit = tuple(value.strip()[:1].isdigit() for value in values[:compared_columns])
            digit_patterns[starts_with_digit] += 1
    return any(any(pattern) and times > 1 for pattern, times in digit_patterns.items())
