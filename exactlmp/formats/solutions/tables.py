"""A solution as a spreadsheet or a data frame saves it: a row for each variable, or a column for each.

A table never leaves zeros out, so a row that is wrongly taken for a title shows up as a missing value.
"""

from __future__ import annotations

import csv
import re
from collections.abc import Set
from typing import NamedTuple

from ...building.refusals import quoted
from ...errors import ModelError
from . import pairs
from .cells import Notation, is_name_heading, is_number, is_value_heading
from .entries import Lines, Solution, SolutionEntries

# Among delimiters that fit equally well the first is taken, since `x;1,5` also splits at its comma.
_DELIMITERS = "\t;|,"
_SAMPLE_LINES = 200
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?', re.I)


class _Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))

    @property
    def is_data(self) -> bool:
        return self.filled > 1 and any(map(is_number, self.cells))

    @property
    def has_headings(self) -> bool:
        """`x` may head the values, but in the first cell it is more likely a variable."""
        cells = self.cells if any(map(is_name_heading, self.cells[1:])) else self.cells[1:]
        return any(map(is_value_heading, cells)) and not self.is_data


class _Fit(NamedTuple):
    """How many rows of each kind a delimiter gives, the most telling kind first."""

    named: int
    data: int
    headers: int

    @classmethod
    def of(cls, rows: list[_Row], names: Set[str]) -> _Fit:
        named = sum(row.filled > 1 and not names.isdisjoint(row.cells) for row in rows)
        return cls(named, sum(row.is_data for row in rows), sum(row.has_headings for row in rows))


class Sheet(NamedTuple):
    rows: list[_Row]
    delimiter: str
    objective: tuple[int, str] | None


def find(lines: Lines, names: Set[str]) -> Sheet | None:
    """The table that the lines hold, unless they read better as plain pairs."""
    stated = ((number, pairs.stated_objective(line.strip())) for number, line in lines[:_SAMPLE_LINES])
    objective = next(((number, text) for number, text in stated if text and is_number(text)), None)
    lines = [(number, line) for number, line in lines if not pairs.is_comment(line.strip(), names)]
    if lines and (declared := _DECLARED_DELIMITER.fullmatch(lines[0][1])):
        return Sheet(_rows(lines[1:], declared[1], names), declared[1], objective)
    sample = lines[:_SAMPLE_LINES]
    trials = {delimiter: _rows(sample, delimiter, names) for delimiter in _DELIMITERS}
    fits = {delimiter: _Fit.of(rows, names) for delimiter, rows in trials.items()}
    best = max(fits, key=fits.__getitem__)
    if not fits[best].headers:
        # In `flow,1 500` the comma may belong to the name.
        paired = (pairs.split(line.strip(), names) for _, line in sample if " " in line.strip())
        is_in_names = any(best in name and name in names for name, _ in paired)
        if is_in_names or fits[best].data < max(1, pairs.count(sample)):
            return None
    return Sheet(_rows(lines, best, names), best, objective)


def _rows(lines: Lines, delimiter: str, names: Set[str]) -> list[_Row]:
    """The rows that are not empty, each without the empty cells at its end."""
    rows = []
    reader = csv.reader((line + "\n" for _, line in lines), delimiter=delimiter, skipinitialspace=True)
    start = 0
    try:
        for cells in reader:
            while cells and not cells[-1].strip():
                cells.pop()
            if any(cell.strip(" \t-=:") for cell in cells):
                cells = [cell.strip() for cell in cells]
                rows.append(_Row(lines[start][0], _rejoined(cells, delimiter, names)))
            start = reader.line_num
    except csv.Error:
        return [*rows, _Row(lines[start][0], [lines[start][1]])]
    return rows


def _rejoined(cells: list[str], delimiter: str, names: Set[str]) -> list[str]:
    """Scripts write a name such as `x[1,2]` without quotes."""
    if len(cells) > 2 and (name := delimiter.join(cells[:-1])) in names:
        return [name, cells[-1]]
    joined: list[str] = []
    start = depth = 0
    for k, cell in enumerate(cells):
        depth += sum(map(cell.count, "([{")) - sum(map(cell.count, ")]}"))
        if depth <= 0:
            joined.append(delimiter.join(cells[start : k + 1]))
            start, depth = k + 1, 0
    return joined + cells[start:]


def read(table: Sheet, entries: SolutionEntries) -> Solution:
    header, rows = _header_and_data(table.rows, entries.names)
    if header and rows and _is_one_column_each(header, rows, entries.names):
        found = _by_columns(header, rows, entries.names)
    else:
        found = _by_rows(header, rows, table.delimiter, entries)
    if not found:
        raise ModelError("the file gives no variable a value")
    notation = Notation((value for _, _, value in found), table.delimiter)
    for entries.line, name, value in found:
        if not value:
            raise ModelError(f"the value of {quoted(name)} is empty; write 0 if it is zero")
        if not is_number(value):
            raise ModelError(f"{quoted(value)}, the value of {quoted(name)}, is not a number")
        entries.add(_name(name, entries.names), notation.plain(value))
    entries.notes += filter(None, [notation.doubt])
    if table.objective is None:
        return entries.point()
    entries.line, stated = table.objective
    return entries.point(entries.numbers[stated])


def _name(cell: str, names: Set[str]) -> str:
    """Without the apostrophe that keeps it from being a formula, or the sign in `x =`."""
    if cell in names:
        return cell
    return cell[1:-1] if len(cell) > 2 and cell[0] == cell[-1] == "'" else cell.lstrip("'").rstrip("=: ")


def _header_and_data(rows: list[_Row], names: Set[str]) -> tuple[_Row | None, list[_Row]]:
    """Rows above the header are titles, whatever they hold."""
    data = [k for k, row in enumerate(rows) if row.is_data]
    named = (k for k in data if not names.isdisjoint(rows[k].cells))
    first = next(named, data[0] if data else len(rows))
    if first < len(rows) - 1 and _is_header_of_names(rows[first], rows[first + 1], names):
        return rows[first], rows[first + 1 :]
    above = [k for k in range(first) if len(rows[k].cells) > 1 and not rows[k].is_data]
    headed = [k for k in above if rows[k].has_headings]
    if above and data and not names.isdisjoint(rows[above[-1]].cells[1:]) and rows[above[-1]].filled > 1:
        headed = above[-1:]
    # A row that starts with a variable is data with a bad value.
    headers = headed or [k for k in above if rows[k].filled > 1 and rows[k].cells[0] not in names]
    if headers:
        return rows[headers[-1]], rows[headers[-1] + 1 :]
    titles = next((k for k, row in enumerate(rows) if not _is_title(row, names)), len(rows))
    return None, rows[titles:]


def _is_header_of_names(row: _Row, below: _Row, names: Set[str]) -> bool:
    """Variables may have numbers for names."""
    return names >= set(filter(None, row.cells)) and names.isdisjoint(below.cells)


def _is_title(row: _Row, names: Set[str]) -> bool:
    """pandas heads columns that have no names with 0, 1, ..."""
    filled = list(filter(None, row.cells))
    return names.isdisjoint(filled) and (not row.is_data or filled == [str(k) for k in range(len(filled))])


def _is_one_column_each(header: _Row, rows: list[_Row], names: Set[str]) -> bool:
    if names:
        return not names.isdisjoint(header.cells) and names.isdisjoint(rows[0].cells)
    return len(rows) == 1 and all(map(is_number, rows[0].cells))


def _by_columns(header: _Row, rows: list[_Row], names: Set[str]) -> list[tuple[int, str, str]]:
    row = rows[0]
    if further := [other for other in rows[1:] if other.is_data]:
        raise ModelError("the table holds more than one solution; keep one row of values", further[0].line)
    if len(row.cells) > len(header.cells):
        raise _too_many_cells(row)
    return [
        (row.line, name, row.cell(k))
        for k, name in enumerate(header.cells)
        if name in names or (name and is_number(row.cell(k)))
    ]


def _by_rows(
    header: _Row | None, rows: list[_Row], delimiter: str, entries: SolutionEntries
) -> list[tuple[int, str, str]]:
    names, data = entries.names, []
    for row in rows:
        if header and row.cells == header.cells:
            continue
        if names and not row.is_data and names.isdisjoint(row.cells):
            entries.notes.append(f"line {row.line} of the solution is not used: it has no variable and value")
        else:
            data.append(row)
    name_column = _name_column(header, data, names)
    value_column = _value_column(header, data, name_column)
    width = len(header.cells) if header else max(name_column, value_column) + 1
    for row in data:
        name = row.cell(name_column)
        if delimiter == "," and any(map(is_number, row.cells[width:])):
            raise _too_many_cells(row)
        if delimiter == "," and name not in names and not header and re.search(r"[\s=:][+-]?[0-9]+$", name):
            raise _too_many_cells(row)
        if not name or (row.filled < 2 and name not in names):
            raise ModelError(
                f"expected a name and a value, not {quoted(delimiter.join(row.cells))}", row.line
            )
    return [(row.line, row.cell(name_column), row.cell(value_column)) for row in data]


def _too_many_cells(row: _Row) -> ModelError:
    return ModelError(
        f"the commas in {quoted(','.join(row.cells))} are ambiguous; a decimal comma needs quotes around the "
        "number, or semicolons between the columns",
        row.line,
    )


def _columns(rows: list[_Row]) -> list[list[str]]:
    """The cells that are filled in, of the first rows."""
    sample = rows[:_SAMPLE_LINES]
    columns: list[list[str]] = [[] for _ in range(max((len(row.cells) for row in sample), default=1))]
    for row in sample:
        for column, cell in zip(columns, row.cells):
            column += filter(None, [cell])
    return columns


def _name_column(header: _Row | None, rows: list[_Row], names: Set[str]) -> int:
    columns = _columns(rows)

    def likelihood(k: int) -> tuple[bool, int, bool, bool]:
        known = len(names & set(columns[k]))
        is_headed = header is not None and is_name_heading(header.cell(k))
        return is_headed and known > 0, known, is_headed, not all(map(is_number, columns[k]))

    return max(range(len(columns)), key=likelihood)


def _value_column(header: _Row | None, rows: list[_Row], name_column: int) -> int:
    numeric = [
        k for k, column in enumerate(_columns(rows)) if k != name_column and any(map(is_number, column))
    ]
    headings = header.cells if header else []
    headed = [k for k, cell in enumerate(headings) if k != name_column and is_value_heading(cell)]
    # Numbers to the left of the names are an index, unless there are no others.
    candidates = headed or [k for k in numeric if k > name_column] or numeric or [name_column + 1]
    if len(candidates) > 1:
        raise ModelError(
            "it is not clear which column holds the values: head just one with 'value'; between columns set "
            "apart by commas, a decimal comma needs quotes",
            header.line if header else next(row.line for row in rows if row.cell(candidates[1])),
        )
    return candidates[0]
