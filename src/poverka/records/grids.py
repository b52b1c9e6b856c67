"""A file or pasted text as rows of cells. Where the layout is unclear there are several ways."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.records import limits
from poverka.records.text_file import decode

_SPACES = " "  # as a delimiter: any run of them


class Row(NamedTuple):
    number: int
    cells: list[str]


class Grid(NamedTuple):
    rows: list[Row]
    delimiter: str = ""  # none in a workbook
    sheet: str = ""


def grids_of(data: bytes) -> Iterator[Grid]:
    limits.check_size(len(data))
    if data.startswith(b"PK\x03\x04"):
        yield from _sheets(data)
        return
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        cause = _("This is an old XLS file, or one with a password.")
        raise Problem(cause, _("Save it as XLSX or CSV."))
    text = decode(data)
    if text.startswith("Amplitude Correction"):
        yield _keysight(text)
    elif declared := re.match(r'"?sep=([^\n"])"?\n', text):
        yield _delimited("\n" + text[declared.end() :], declared[1])
    else:
        for delimiter in ("\t", ";", "|", ",", _SPACES):
            if delimiter in text:
                yield _delimited(text, delimiter)


def _delimited(text: str, delimiter: str) -> Grid:
    if delimiter == _SPACES:
        # A single space parts two numbers, but not a name or a number from its unit.
        gap = re.compile(r" {2,}|(?<=\d) (?=[-+−]?\d)")
        lines = enumerate(io.StringIO(text), start=1)
        return Grid(_kept((n, gap.split(line.strip(), 1000)) for n, line in lines), delimiter)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        return Grid(_kept((reader.line_num, cells) for cells in reader), delimiter)
    except csv.Error:
        raise _too_large() from None


def _kept(rows: Iterable[tuple[int, list[str]]]) -> list[Row]:
    kept = []
    for number, raw in rows:
        if number > 20 * limits.TABLE_ROWS or len(raw) > 200 * limits.TABLE_COLUMNS:
            raise _too_large()
        cells = [cell.strip() for cell in raw]
        if any(cells) and not cells[0].startswith("# "):
            kept.append(Row(number, cells))
        if len(kept) > limits.TABLE_ROWS or any(cells[limits.TABLE_COLUMNS :]):
            raise _too_large()
    return kept


def _keysight(text: str) -> Grid:
    """Four lines of free text, then settings, the line DATA, and a pair on each line."""
    lines = text.split("\n", 5)
    rest = "\n" * 5 + "".join(lines[5:])
    delimiter = next((mark for mark in "\t;" if mark in rest), ",")
    rows = _delimited(rest, delimiter).rows
    start = next((n for n, row in enumerate(rows) if row.cells[0].upper() == "DATA"), None)
    if start is None:
        raise Problem(_("The correction file has no line DATA."), _("Export it again."))
    settings = {row.cells[0].lower(): "".join(row.cells[1:2]) for row in rows[:start]}
    factor_units = {"dbuv/m": "dB/m", "dbua/m": "dB(S/m)", "dbpt": "dB(pT/uV)"}
    factor_unit = factor_units.get(settings.get("antenna unit", "").lower(), "dB")
    header = [f"Frequency, {settings.get('frequency unit') or 'Hz'}", f"Factor, {factor_unit}"]
    rows = [Row(rows[start].number, header), *rows[start + 1 :]]
    if band := re.fullmatch("Sub-band: (.*)", "".join(lines[4:5])):  # as `export factors` writes
        rows = [Row(n, [*cells, band[1] if i else "Sub-band"]) for i, (n, cells) in enumerate(rows)]
    return Grid(rows, delimiter)


def _sheets(data: bytes) -> list[Grid]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as package:
            if sum(item.file_size for item in package.infolist()) > limits.UNPACKED_BYTES:
                raise _too_large()
        import openpyxl

        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            book: Any = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return [_sheet(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"]
    except Problem:
        raise
    except Exception:  # openpyxl lets its zip and XML libraries' errors through
        raise Problem(_("The workbook is damaged."), _("Save it again as XLSX or CSV.")) from None


def _sheet(sheet: Any) -> Grid:
    sheet.reset_dimensions()  # some programs write them wrongly
    rows = enumerate(sheet.iter_rows(), start=1)
    return Grid(_kept((n, list(map(_cell_text, row))) for n, row in rows), sheet=sheet.title)


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, int | float) and "%" in re.sub(r'".*?"|\\.', "", cell.number_format or ""):
        return f"{value * 100:.12g}%"
    if isinstance(value, float) and not value.is_integer():
        return f"{value:.14e}"  # a real number: in this form it is never taken for 1.234 thousand
    return "" if value is None else str(value)


def _too_large() -> Problem:
    cause = _(
        "The table is too large: the limits are {rows} rows, {columns} columns and {size} MB."
    )
    return Problem(
        cause.format(
            rows=limits.TABLE_ROWS,
            columns=limits.TABLE_COLUMNS,
            size=limits.UNPACKED_BYTES // 10**6,
        ),
        _("Copy the table alone into a new file."),
    )
