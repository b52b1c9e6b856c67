"""The one reader of users' tables: columns by their header, units from it, and no guessing."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.language.quantities import find_unit, parse_either, split_quantity, unit_name
from poverka.records.grids import Grid, Row, grids_of

_MAYBE_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2}([.,])\d{3}(?![\deE])")
_SUMMARY = re.compile(r"(?i)(итого?|всего|сумма|среднее|total|sum|mean|average):?")
_HEADER_WITHIN_ROWS = 50


class Column(NamedTuple):
    key: str
    title: str  # a header that would be understood, for messages
    names: str  # a pattern of the Russian and English headers, in lower case
    units: tuple[str, ...] = ()  # none: the column holds text
    required: bool = True
    usual_unit: str = ""  # where a header without a unit can mean only one thing


class Found(NamedTuple):
    column: Column
    position: int
    header: str
    unit: str


@dataclass(frozen=True)
class Line:
    """One row of data. A key is absent where the cell is empty."""

    number: int
    texts: dict[str, str]
    values: dict[str, float]
    units: dict[str, str]


class Read(NamedTuple):
    lines: list[Line]
    ignored: list[str]  # the headers that mean nothing here


def read_table(data: bytes, columns: Sequence[Column], header: str = "") -> Read:
    """`header`, with its cells parted by semicolons, stands in for a missing or unclear one."""
    matches = []
    for grid in grids_of(data):
        rows = _with_header(grid.rows, header) if header else grid.rows
        if located := _locate(rows, columns):
            matches.append((grid, *located))
            if not grid.sheet:
                break
    if not matches:
        example = "; ".join(column.title for column in columns if column.required)
        raise Problem(
            _("No header with the needed columns was found."),
            _("Put this above the data, or give it as the header: {header}").format(header=example),
        )
    if len(matches) > 1:
        names = ", ".join(match[0].sheet for match in matches)
        cause = _("Several sheets hold such a table: {names}.").format(names=names)
        raise Problem(cause, _("Copy the table alone into a new file."))
    return _read(*matches[0])


def row_place(number: int) -> str:
    return _("row {number}").format(number=number)


def _with_header(rows: list[Row], header: str) -> list[Row]:
    cells = [cell.strip() for cell in header.split(";")]
    first = next((n for n, row in enumerate(rows) if _is_data(row)), None)
    if first is None or len(rows[first].cells) < len(cells):
        return []
    return [Row(rows[first].number, cells), *rows[first:]]


def _is_data(row: Row) -> bool:
    return sum(map(_is_number, row.cells)) >= 2


def _is_number(text: str) -> bool:
    try:
        suffix = split_quantity(text)[1]
    except Problem:
        return False
    return not suffix or find_unit(suffix) is not None


def _locate(
    rows: list[Row], columns: Sequence[Column]
) -> tuple[Row, list[Found], list[Row]] | None:
    """The header row, the columns in it, and the rows below."""
    for index, row in enumerate(rows[:_HEADER_WITHIN_ROWS]):
        header, below = row, rows[index + 1 :]
        if below and all(find_unit(cell) for cell in below[0].cells if cell):  # a row of units
            units = [*below[0].cells, *[""] * len(row.cells)]
            cells = [f"{cell} {unit}".strip() for cell, unit in zip(row.cells, units, strict=False)]
            header, below = Row(row.number, cells), below[1:]
        found = [
            Found(column, position, cell, unit)
            for position, cell in enumerate(header.cells)
            for name, unit in [_name_and_unit(cell)]
            for column in columns
            if re.fullmatch(column.names, name)
        ]
        if {c.key for c in columns if c.required} <= {f.column.key for f in found}:
            return header, found, below
    return None


def _name_and_unit(header: str) -> tuple[str, str]:
    header = " ".join(header[:100].split())
    name, unit = header, ""
    for gap in re.finditer(r"[,_/ ]+|(?=[(\[])", header):
        if gap.start() and (known := find_unit(header[gap.end() :])):
            name, unit = header[: gap.start()], known
            break
    return re.sub(r"[\W_]+", " ", name.casefold().replace("ё", "е")).strip(), unit


def _read(grid: Grid, header: Row, found: list[Found], rows: list[Row]) -> Read:
    seen: dict[str, str] = {}
    for one in found:
        if one.column.key in seen:
            cause = _("Columns “{first}” and “{second}” mean the same.")
            raise Problem(
                cause.format(first=seen[one.column.key], second=one.header),
                _("Keep one of them."),
                place=row_place(header.number),
            )
        seen[one.column.key] = one.header
    rows = [row for row in rows if row.cells != header.cells]  # repeated on a second page
    while (
        rows
        and sum(map(bool, rows[-1].cells)) == 1
        and not re.search(r"\d", "".join(rows[-1].cells))
    ):
        rows.pop()  # a signature under the table
    if not rows:
        raise Problem(_("The table has no rows of data."), _("Check that it is the right file."))
    numeric = [_cell(row, one) for row in rows for one in found if one.column.units]
    doubtful = _doubtful_marks(numeric, grid.delimiter)
    lines = [_line(row, header, found, grid.delimiter, doubtful) for row in rows]
    used = {one.position for one in found}
    return Read(lines, [cell for n, cell in enumerate(header.cells) if cell and n not in used])


def _cell(row: Row, found: Found) -> str:
    return "".join(row.cells[found.position : found.position + 1]).removeprefix("±")


def _doubtful_marks(cells: list[str], delimiter: str) -> set[str]:
    """The marks that, in a number like 1,234, could as well be parting thousands."""
    decimal = {
        mark[1]
        for cell in cells
        if not _MAYBE_THOUSANDS.match(cell) and (mark := re.search(r"\d([.,])\d+(?![\deE])", cell))
    }
    if len(decimal) == 2:
        return decimal
    usual = decimal or ({",", "."} if delimiter == ";" else {"."})
    both = {mark[1] for cell in cells if (mark := _MAYBE_THOUSANDS.match(cell))}
    return both if len(both) == 2 and not decimal else {",", "."} - usual


def _line(row: Row, header: Row, found: list[Found], delimiter: str, doubtful: set[str]) -> Line:
    extra = row.cells[len(header.cells) :]
    # With commas or spaces a number split in two would shift the rest into the wrong columns.
    shifted = len(row.cells) != len(header.cells) and delimiter == " "
    if shifted or (any(extra) and delimiter):
        raise Problem(
            _("The row does not have as many cells as the header."),
            _("With decimal commas, part the cells by semicolons or tabs."),
            place=row_place(row.number),
        )
    if any(map(_SUMMARY.fullmatch, row.cells)):
        cause = _("This is a total or a mean, not data.")
        raise Problem(cause, _("Remove the row."), place=row_place(row.number))
    line = Line(row.number, {}, {}, {})
    for one in found:
        key, text = one.column.key, _cell(row, one)
        try:
            if text in ("", "-", "—"):
                if one.column.required:
                    raise Problem(_("The cell is empty."), _("Fill it in, or remove the row."))
            elif one.column.units:
                line.values[key], line.units[key] = _value(text, one, doubtful)
            else:
                line.texts[key] = " ".join(text.split())
        except Problem as problem:
            problem.place = f"{row_place(row.number)}, “{one.header}”"
            raise
    return line


def _value(text: str, found: Found, doubtful: set[str]) -> tuple[float, str]:
    column = found.column
    if (mark := _MAYBE_THOUSANDS.match(text)) and mark[1] in doubtful:
        raise Problem(
            _("“{text}” could be a decimal or a number of thousands.").format(text=text),
            _("Use one decimal mark throughout, and none for thousands."),
        )
    suffix = split_quantity(text)[1]
    unit = find_unit(suffix) if suffix else found.unit or column.usual_unit
    if suffix and unit == "dB" and found.unit:
        text, unit = text.removesuffix(suffix), found.unit
    # A bare "dB" does not tell one kind of antenna factor from another.
    if unit == "" or (unit == "dB" and "dB" not in column.units and not column.usual_unit):
        raise Problem(
            _("The unit is not stated, or not exactly enough."),
            _("Name it in the header, as in “{header}”. It may be: {units}.").format(
                header=column.title, units=", ".join(map(unit_name, column.units))
            ),
        )
    return parse_either(text, column.units, unit or "")
