"""Importing a table into a session, the register or a meter type: worked out first, then kept."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Generic

import msgspec
from msgspec.structs import replace

from poverka.bench import people
from poverka.bench.imports.kinds import ImportKind
from poverka.bench.imports.readings import with_readings
from poverka.bench.points import placing
from poverka.bench.session import workdays
from poverka.bench.session.consequences import consequences
from poverka.bench.session.worksheet import Worksheet
from poverka.language import display
from poverka.language.findings import sentence
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.language.quantities import unit_name
from poverka.method.meter import Loop, Meter
from poverka.method.record import Named, Record, named
from poverka.method.session import Session
from poverka.method.session_rules import curve_advice
from poverka.records import differences, imports, key_paths, limits, register, shared_files
from poverka.records.differences import Plain
from poverka.records.key_paths import RecordT
from poverka.records.table_reader import Column, Line, read_table
from poverka.records.text_file import about, read_bytes
from poverka.records.toml_reader import read_record
from poverka.records.workspace import Workspace


@dataclass(frozen=True)
class Request:
    kind: str
    data: bytes
    source: str  # the file's name, for messages and the log
    name: str = ""  # which antenna or loop
    header: str = ""


@dataclass(frozen=True)
class Preview(Generic[RecordT]):
    record: RecordT  # as it would be
    rows: list[list[str]]  # the table as it was understood, under a row of titles and one of units
    notes: list[str]

    @property
    def count(self) -> int:
        return len(self.rows) - 2


def preview(record: RecordT, request: Request) -> Preview[RecordT]:
    if not hasattr(record, ImportKind(request.kind).needs_table):
        raise Problem(_("This file has no place for such a table."), _("Import into a session."))
    columns = _columns(record, request.kind)
    with about(request.source):
        lines, ignored = read_table(request.data, columns, request.header)
        changed = _applied(record, request, lines)
        key_paths.check_consistent(changed)
    notes = [_("Columns left out: {names}.").format(names=", ".join(ignored))] if ignored else []
    if isinstance(record, Session) and isinstance(changed, Session):
        replaced = {point for point in record.points if not point.blank} - set(changed.points)
        text = _("Measured points that change: {count}. The log keeps their old values.")
        notes += [text.format(count=len(replaced))] if replaced else []
    if request.kind == "readings" and not all("distance_m" in line.values for line in lines):
        notes.append(_("The table gives no distance, so the session's is taken. Check it."))
    if request.kind == "curve":
        antennas = key_paths.get(changed, ("standard", "antennas"))
        notes += [sentence(finding) for antenna in antennas for finding in curve_advice(antenna)]
    return Preview(changed, _as_understood(columns, lines), notes)


def import_file(
    kind: str, table: Path, into: Path, workspace: Workspace, name: str = "", header: str = ""
) -> Preview[Record]:
    request = Request(kind, read_bytes(table), str(table), name, header)
    is_register = into.name == workspace.register.name
    with about(into):
        if is_register or into.absolute().parent.name == "meters":
            holder = register.Register if is_register else register.MeterType
            done: Preview[Record] = preview(read_record(into, holder, register.FORMAT), request)

            def edit(stored: Plain | None) -> Plain:
                return differences.plain(preview(msgspec.convert(stored, holder), request).record)

            owner = Workspace(into.absolute().parents[0 if is_register else 1])
            shared_files.rewrite(owner, into.absolute(), edit, people.author(workspace))
            return done
        with Worksheet.open(into, workspace) as worksheet:
            worksheet.require_editable()
            seen = preview(worksheet.session, request)
            seen.notes.extend(consequences(worksheet.evaluation, seen.record))
            if kind == "readings" and (warning := workdays.later_day_warning(worksheet.session)):
                seen.notes.append(warning)
            if seen.record != worksheet.session:
                limits.check_points(len(seen.record.points))
                worksheet.commit(worksheet.logged(seen.record, "import", source=table.name))
            return Preview(seen.record, seen.rows, seen.notes)


def _columns(record: Record, kind: str) -> list[Column]:
    if kind != "readings":
        return {
            "curve": imports.curve_columns,
            "factors": imports.factor_columns,
            "bands": imports.band_columns,
        }[kind]()
    if not (unit := key_paths.get(record, ("meter", "unit"))):
        raise Problem(_("The meter's unit is not known yet."), _("Fill it in on the Meter step."))
    return imports.reading_columns(unit)


def _applied(record: RecordT, request: Request, lines: list[Line]) -> RecordT:
    if request.kind == "readings" and isinstance(record, Session):
        return key_paths.put(record, ("points",), with_readings(record, lines, request.name))
    if request.kind == "curve":
        path = ("standard", "antennas")
        index = _pick(key_paths.get(record, path), request.name)
        return key_paths.put(record, (*path, index, "curve"), imports.curve_from(lines))
    meter: Meter = key_paths.get(record, ("meter",))
    if request.kind == "factors":
        if any("band" in line.texts for line in lines):
            return key_paths.put(record, ("meter",), imports.with_band_factors(meter, lines))
        index = _pick(meter.loops, request.name)
        loop = meter.loops[index]
        factors, unit = imports.factors_from(lines, meter.range_of(loop.name))
        loop = replace(loop, factors=factors, factor_unit=unit)
        return key_paths.put(record, ("meter", "loops", index), loop)
    changed = key_paths.put(record, ("meter",), _with_bands(meter, lines, request.name))
    if isinstance(record, Session) and isinstance(changed, Session):
        points = placing.without_stale_plan(record, changed).points
        for point in points:
            if named(changed.meter.bands, point.band) is None:
                cause = _("Sub-band “{name}” has readings, but is not in the table.")
                raise Problem(cause.format(name=point.band), _("Add it, or withdraw its points."))
        return key_paths.put(changed, ("points",), points)
    return changed


def _with_bands(meter: Meter, lines: list[Line], loop_name: str) -> Meter:
    if loop_name or len(meter.loops) == 1:
        loop_name = meter.loops[_pick(meter.loops, loop_name)].name
    bands = imports.bands_from(lines, loop_name if meter.loops else "1")
    kept = {band.name: band for band in meter.bands}  # a table of edges says nothing of these
    bands = tuple(
        replace(band, factors=old.factors, excluded=old.excluded)
        if (old := kept.get(band.name))
        else band
        for band in bands
    )
    used = dict.fromkeys(band.loop for band in bands)
    new_loops = (Loop(name) for name in used if named(meter.loops, name) is None)
    return replace(meter, bands=bands, loops=(*meter.loops, *new_loops))


def _pick(items: Sequence[Named], name: str) -> int:
    names = [item.name for item in items]
    if name in names:
        return names.index(name)
    if len(names) == 1 and not name:
        return 0
    if not names:
        raise Problem(_("There is no antenna or loop to take the table."), _("Enter it first."))
    raise Problem(
        _("It is not clear which antenna or loop the table is for."),
        _("Choose one with --name: {names}.").format(names=", ".join(names)),
    )


def _as_understood(columns: list[Column], lines: list[Line]) -> list[list[str]]:
    used = [c for c in columns if any(c.key in x.values or c.key in x.texts for x in lines)]

    units = {c.key: {line.units[c.key] for line in lines if c.key in line.units} for c in used}
    shared = {key: next(iter(found)) for key, found in units.items() if len(found) == 1}

    def cell(line: Line, key: str) -> str:
        if key in line.values:
            return display.quantity(line.values[key], None if key in shared else line.units[key])
        return line.texts.get(key, "")

    titles = [column.title.partition(",")[0] for column in used]
    unit_row = [unit_name(shared.get(column.key)) for column in used]
    return [titles, unit_row, *([cell(line, column.key) for column in used] for line in lines)]
