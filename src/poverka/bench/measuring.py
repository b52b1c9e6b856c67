"""What an operator does to the points: plan, enter, move, measure again, withdraw."""

from enum import IntEnum
from typing import NamedTuple

from msgspec.structs import replace

from poverka.bench import edits, logbook
from poverka.bench.desk import Desk
from poverka.bench.rig import marked
from poverka.bench.sealing import required_reason
from poverka.instruments.driver import Driver
from poverka.language import display
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.language.quantities import parse_quantity
from poverka.method import planning, target
from poverka.method.bounds import Window
from poverka.method.evaluation import Evaluation
from poverka.method.figures import Figures, Setup
from poverka.method.findings import Finding
from poverka.method.point_result import PointResult, result_of
from poverka.method.record import named
from poverka.method.session import Point, Session


class Cell(IntEnum):
    """The five values of a point, in the order that they are taken."""

    STRAY = 0
    EMF = 1
    FIRST = 2
    SECOND = 3
    THIRD = 4


class Spot(NamedTuple):
    point: int
    cell: Cell


def value_in(point: Point, cell: Cell) -> float | None:
    values = (point.stray, point.emf_mv, *point.readings)
    return values[cell] if cell < len(values) else None


def first_gap(point: Point) -> Cell | None:
    return next((cell for cell in Cell if value_in(point, cell) is None), None)


def next_gap(session: Session, start: int = 0) -> Spot | None:
    """The first missing value from a point onwards, wrapping round."""
    count = len(session.points)
    for index in (n % count for n in range(start, start + count)):
        point = session.points[index]
        if not point.complete and (cell := first_gap(point)) is not None:
            return Spot(index, cell)
    return None


def spot_to_mend(evaluation: Evaluation, finding: Finding | None = None) -> Spot:
    """Where a finding points, else the first missing value, else the first invalid point."""
    points = evaluation.session.points
    if finding is None and (gap := next_gap(evaluation.session)):
        return gap
    finding = finding or next((f for f in evaluation.reasons if f.point), None)
    for index, point in enumerate(points):
        if finding and (point == finding.point if finding.point else point.band == finding.name):
            cells = {"points.stray": Cell.STRAY, "points.readings": Cell.FIRST}
            at_emf = Cell.EMF if finding.clause in ("4.3.7", "4.3.8") else first_gap(point)
            return Spot(index, cells.get(finding.key, at_emf or Cell.STRAY))
    return Spot(0, Cell.STRAY)


def changed_spot(old: Session, new: Session) -> Spot | None:
    for index, (before, after) in enumerate(zip(old.points, new.points, strict=False)):
        if before != after:
            differing = (c for c in Cell if value_in(before, c) != value_in(after, c))
            return Spot(index, next(differing, Cell.STRAY))
    return None


def parse_value(session: Session, cell: Cell, text: str) -> float:
    return parse_quantity(text, "mV" if cell is Cell.EMF else session.meter.unit or "")


def with_value(point: Point, cell: Cell, value: float) -> Point:
    if cell is Cell.STRAY:
        return edits.put(point, ("stray",), value)
    if cell is Cell.EMF:
        # A current read off the graph belongs to the EMF that it was read for.
        current = point.current_ma if point.emf_mv in (None, value) else None
        return replace(edits.put(point, ("emf_mv",), value), current_ma=current)
    index = cell - Cell.FIRST
    readings = (*point.readings[:index], value, *point.readings[index + 1 :])
    return edits.put(point, ("readings",), readings)


def preview(result: PointResult, cell: Cell, text: str, session: Session) -> PointResult:
    """The point as it would be with the text that is being typed."""
    try:
        value = parse_value(session, cell, text)
        point = with_value(result.point, cell, value)
    except Problem:
        return result
    # The first digits of a number are no value yet.
    return result if doubt(result, cell, value) else result_of(result.setup, point)


def doubt(figures: Figures, cell: Cell, value: float) -> str:
    """Why a value looks like a slip of the finger, if it does."""
    unit, expected = figures.setup.meter.unit, target.expected_reading(figures)
    if cell is Cell.EMF:
        aim = target.target_of(figures)
        if aim is None or Window(aim.zone.low / 2, aim.nominal * 1.5).holds(value):
            return ""
        expected_text, value_text = display.window(aim.zone, "mV"), display.quantity(value, "mV")
    elif expected is None:
        return ""
    elif cell is Cell.STRAY:
        if value < expected:
            return ""
        expected_text = display.window(Window(high=target.stray_limit(figures) or 0), unit)
        value_text = display.quantity(value, unit)
    elif target.is_wild(figures, value):
        expected_text = display.with_unit(display.reading(expected, unit), unit)
        value_text = display.quantity(value, unit)
    else:
        return ""
    return _("{value} is far from what is expected ({expected}).").format(
        value=value_text, expected=expected_text
    )


def enter(desk: Desk, spot: Spot, value: float, instrument: Driver | None = None) -> None:
    def edit(session: Session) -> Session:
        point = with_value(session.points[spot.point], spot.cell, value)
        return marked(edits.put(session, ("points", spot.point), point), instrument)

    first_time = value_in(desk.session.points[spot.point], spot.cell) is None
    source = instrument.source if instrument else ""
    desk.change(edit, "enter" if first_time else "correct", source=source)


def plan(desk: Desk) -> None:
    if not desk.read_only:
        desk.change(with_plan, "plan", undoable=False)


def with_plan(session: Session) -> Session:
    return replace(session, points=planning.planned_points(session))


def without_stale_plan(old: Session, new: Session) -> Session:
    """After an edit of the meter or the standard, which leaves the points in their order."""
    before, after = Setup.of(old), Setup.of(new)
    if (old.meter, old.standard) == (new.meter, new.standard):
        return new
    pairs = zip(old.points, new.points, strict=True)
    kept = (planning.still_planned(Figures(before, a), Figures(after, b)) for a, b in pairs)
    return replace(new, points=tuple(filter(None, kept)))


def cleared(point: Point) -> Point:
    return replace(point, stray=None, emf_mv=None, current_ma=None, readings=())


def measure_again(desk: Desk, index: int, reason: str) -> None:
    desk.change(
        lambda session: edits.put(session, ("points", index), cleared(session.points[index])),
        "measure_again",
        reason=required_reason(reason),
    )


def withdraw(desk: Desk, index: int, reason: str) -> None:
    """Remove a point. If 4.3.1 needs it, a blank one takes its place."""
    desk.change(
        lambda session: edits.remove(session, ("points", index)),
        "withdraw",
        reason=required_reason(reason),
    )
    plan(desk)


def check_move(session: Session, index: int, frequency_mhz: float) -> None:
    point = session.points[index]
    if frequency_mhz != point.frequency_mhz:
        window = planning.frequency_window(session, point)
        _check_frequency(session, point.band, frequency_mhz, window)


def move(desk: Desk, index: int, frequency_mhz: float, reason: str = "") -> None:
    """Retune a point. What was read at the old frequency goes to the log."""
    point = desk.session.points[index]
    if frequency_mhz == point.frequency_mhz:
        return
    check_move(desk.session, index, frequency_mhz)
    moved = edits.put(cleared(point), ("frequency_mhz",), frequency_mhz)
    reason = required_reason(reason) if point.readings else reason
    desk.change(lambda s: edits.put(s, ("points", index), moved), "move", reason=reason)


def add_point(desk: Desk, band_name: str, frequency_mhz: float) -> int:
    session = desk.session
    band = named(session.meter.bands, band_name)
    _check_frequency(session, band_name, frequency_mhz, band.verified_range if band else None)
    point = edits.put(Point(band_name), ("frequency_mhz",), frequency_mhz)
    index = planning.place_in_order(session.meter, session.points, point)
    points = (*session.points[:index], point, *session.points[index:])
    placed = planning.with_placements(replace(session, points=points))
    desk.change(lambda old: replace(old, points=placed), "add")
    return index


def place(desk: Desk, index: int, key: str, value: object) -> None:
    """Set a point's antenna, distance or height, and carry it on to its loop's unread points."""
    results = desk.evaluation.points

    def edit(session: Session) -> Session:
        changed = edits.put(session.points[index], (key,), value)
        points = list(session.points)
        for other, point in enumerate(points):
            unread = other > index and not point.readings and point.emf_mv is None
            follows = unread or getattr(point, key) in (None, "")
            if other == index or (follows and results[other].loop == results[index].loop):
                points[other] = replace(point, **{key: getattr(changed, key)})
        return replace(session, points=tuple(points))

    desk.change(edit, "place")


def arrangement(figures: Figures) -> object:
    """What stands on the bench for a point. When it differs, somebody must move something."""
    point = figures.point
    return figures.loop, point.antenna, point.distance_m, point.height_m


def last_arrangement(evaluation: Evaluation) -> object:
    """What the log last knew to stand on the bench, if it knows."""
    by_field = {logbook.point_field(result.point): result for result in evaluation.points}
    for entry in reversed(evaluation.session.log.entries):
        point, _bracket, key = entry.field.rpartition("]")
        was_read = entry.action in ("enter", "sweep") and key in (".stray", ".emf_mv", ".readings")
        if (was_read or entry.action == "rearrange") and f"{point}]" in by_field:
            return arrangement(by_field[f"{point}]"])
    return None


def needs_rearranging(evaluation: Evaluation, index: int) -> bool:
    points = evaluation.points
    return index > 0 and arrangement(points[index]) != arrangement(points[index - 1])


def _check_frequency(session: Session, band: str, mhz: float, window: Window | None) -> None:
    if window and not window.holds(mhz):
        raise Problem(
            _("{value} is outside the window.").format(value=display.quantity(mhz, "MHz")),
            _("Permitted: {window}.").format(window=display.window(window, "MHz")),
        )
    if any(point.band == band and point.frequency_mhz == mhz for point in session.points):
        raise Problem(_("The sub-band already has a point there."), _("Choose another frequency."))
