"""The one reader of users' tables. Where a file can be read in two ways, it is not read."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.records import limits
from poverka.records.tables import advice, finding, leftovers, meanings
from poverka.records.tables.advice import Seen
from poverka.records.tables.columns import READINGS, Column
from poverka.records.tables.finding import Table
from poverka.records.tables.formats.opening import grids_of
from poverka.records.tables.grid import Facts, Grid, filled
from poverka.records.tables.lines import Line, TableReader
from poverka.records.tables.spelling import is_numeric, unit_of
from poverka.records.tables.values import NoUnit
from poverka.records.text_file import WrongEncoding


class Read(NamedTuple):
    lines: list[Line]
    notes: list[str]  # of all that was left out
    facts: Facts


def read_table(data: bytes, columns: Sequence[Column], header: str = "") -> Read:
    """`header`, with its cells parted by semicolons, adds to a missing or unclear one."""
    grids = grids_of(data)
    reads, refusals = [], []
    for table in _tables(grids, columns, header):
        others = [grid for grid in grids if grid.name != table.grid.name]
        try:
            reads.append(_read(table, columns, header, others))
        except Problem as refusal:
            refusals.append(refusal)
    if any(read.lines != reads[0].lines for read in reads):
        raise Problem(
            _("The text can be parted into cells in more than one way."),
            _("Part the cells by semicolons, or by one tab each."),
        )
    if reads:
        return reads[0]
    raise refusals[0] if refusals else advice.no_table(columns)


def survey(data: bytes, columns: Sequence[Column]) -> list[Seen]:
    """The columns, for somebody to say what the unclear ones are."""
    tables = _tables(grids_of(data), columns, "")
    return advice.survey(tables[0], columns) if tables else []


def _tables(grids: list[Grid], columns: Sequence[Column], header: str) -> list[Table]:
    """One table, or one for each way of parting a text."""

    def known(table: Table) -> set[str]:
        found = meanings.meanings(table, columns)
        keys = {one.column.key for one in found} - {READINGS[-1]}  # a row below may call it a mean
        return set() if meanings.missing(found, columns) else keys

    def under_its_header(grid: Grid) -> Table | None:
        return next(filter(None, (finding.under_its_header(g, known) for g in _turns(grid))), None)

    tables = list(filter(None, map(under_its_header, grids)))
    if not tables:
        tables = list(filter(None, (_by_numbers(grid, columns) for grid in grids)))
        if any(table.grid.delimiter for table in tables):
            scores = list(map(_tidiness, tables))
            tables = [t for t, score in zip(tables, scores, strict=True) if score == max(scores)]
        tables = [table for table in tables if meanings.fits(table, header)] or tables[:1]
    if len(tables) > 1 and not tables[0].grid.delimiter:
        names = ", ".join(table.grid.name for table in tables)
        cause = _("Several sheets hold such a table: {names}.").format(names=names)
        raise Problem(cause, _("Copy the table alone into a new file."))
    return tables


def _turns(grid: Grid) -> Iterator[Grid]:
    yield grid
    if len(grid.rows) <= limits.TABLE_COLUMNS:
        yield grid.across()


def _by_numbers(grid: Grid, columns: Sequence[Column]) -> Table | None:
    def likelihood(table: Table) -> tuple[int, bool, bool]:
        # Words down the left side may be the names of sub-bands, unless there are just two strips.
        is_pair = sum(bool(c.units) for c in columns) == len(table.positions) == 2 < len(table.body)
        is_headed = bool(table.head) and (is_pair or not table.grid.is_across)
        return len(meanings.meanings(table, columns)), is_headed, not table.grid.is_across

    tables = (finding.by_its_numbers(turned) for turned in _turns(grid))
    return max(filter(None, tables), key=likelihood, default=None)


def _tidiness(table: Table) -> int:
    """A wrong delimiter leaves rows of uneven length, and cells that hold several numbers."""

    def is_whole(text: str) -> bool:
        tail = text.lstrip("-+−±0123456789., \u00a0")
        return text.count(",") + text.count(".") < 2 and (not tail or bool(unit_of(tail)))

    return sum(
        len(row) == len(table.positions) and all(is_whole(c.text) for c in row if is_numeric(c))
        for row in map(filled, table.body)
    )


def _read(table: Table, columns: Sequence[Column], header: str, others: list[Grid]) -> Read:
    found = meanings.meanings(table, columns, header)
    is_missing = meanings.missing(found, columns)
    is_legible = all(cell.text.isascii() for row in table.head[-1:] for cell in row)
    if table.grid.is_garbled and not is_legible and (header or is_missing):
        raise WrongEncoding  # a unit that the file states could not be checked
    if is_missing:
        raise advice.columns_missing(table, found, columns)
    reader = TableReader(table, found)
    try:
        lines = reader.lines()
    except NoUnit as refusal:
        raise advice.units_missing(table, found, refusal) from None
    return Read(
        lines, leftovers.notes_on(table, reader.rows, reader.used, others), table.grid.facts
    )
