"""What an operator does to whole points: plan, place, move, add, measure again, withdraw."""

from msgspec.structs import replace

from poverka.bench import edits, logbook
from poverka.bench.desk import Desk
from poverka.bench.sealing import required_reason
from poverka.language import display
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.method import planning
from poverka.method.bounds import Window
from poverka.method.evaluation import Evaluation
from poverka.method.figures import Figures, Setup
from poverka.method.record import named
from poverka.method.session import Point, Session


def plan(desk: Desk) -> None:
    if not desk.read_only:
        desk.change(with_plan, "plan", undoable=False)


def with_plan(session: Session) -> Session:
    return replace(session, points=planning.planned_points(session))


def without_stale_plan(old: Session, new: Session) -> Session:
    """After an edit of the meter or the standard, which leaves the points in their order."""
    if (old.meter, old.standard) == (new.meter, new.standard):
        return new
    before, after = Setup.of(old), Setup.of(new)
    if len(old.points) != len(new.points):
        return new  # the edit has seen to its points itself
    pairs = zip(old.points, new.points, strict=True)
    kept = (planning.still_planned(Figures(before, a), Figures(after, b)) for a, b in pairs)
    return replace(new, points=tuple(filter(None, kept)))


def measure_again(desk: Desk, index: int, reason: str) -> None:
    desk.change(
        lambda session: edits.put(session, ("points", index), session.points[index].cleared),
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


def exclude(desk: Desk, band_name: str, reason: str) -> None:
    """Leave a sub-band out of this verification. Its measured points stay, and count."""

    def edit(session: Session) -> Session:
        index = [band.name for band in session.meter.bands].index(band_name)
        new = edits.put(session, ("meter", "bands", index, "excluded"), True)
        new = edits.put(new, ("verification", "scope_reason"), required_reason(reason))
        return without_stale_plan(session, new)

    if desk.session.verification.is_primary:
        raise Problem(_("A primary verification covers every sub-band. Exclude none."))
    desk.change(edit, "exclude")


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
    moved = edits.put(point.cleared, ("frequency_mhz",), frequency_mhz)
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


def place(desk: Desk, index: int, key: str, value: object, typed: str = "") -> None:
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

    desk.change(edit, "place", typed=typed)


def arrangement(figures: Figures) -> object:
    """What stands on the bench for a point. When it differs, somebody must move something."""
    point = figures.point
    return figures.loop and figures.loop.name, point.antenna, point.distance_m, point.height_m


def last_arrangement(evaluation: Evaluation) -> object:
    """What the log last knew to stand on the bench, if it knows."""
    by_field = {logbook.point_field(result.point): result for result in evaluation.points}
    for entry in reversed(evaluation.session.log.entries):
        point, _bracket, key = entry.field.rpartition("]")
        was_read = entry.action in ("enter", "sweep") and key in (".stray", ".emf_mv", ".readings")
        if (was_read or entry.action == "rearrange") and f"{point}]" in by_field:
            return arrangement(by_field[f"{point}]"])
    return None


def differs_from_previous(evaluation: Evaluation, index: int) -> bool:
    points = evaluation.points
    return index > 0 and arrangement(points[index]) != arrangement(points[index - 1])


def needs_rearranging(evaluation: Evaluation, index: int) -> bool:
    """Whether something must be moved before this point is begun."""
    result = evaluation.points[index]
    if not result.point.blank:
        return False
    standing = last_arrangement(evaluation)
    return standing != arrangement(result) if standing else differs_from_previous(evaluation, index)


def _check_frequency(session: Session, band: str, mhz: float, window: Window | None) -> None:
    if window and not window.holds(mhz):
        raise Problem(
            _("{value} is outside the window.").format(value=display.quantity(mhz, "MHz")),
            _("Permitted: {window}.").format(window=display.window(window, "MHz")),
        )
    if any(point.band == band and point.frequency_mhz == mhz for point in session.points):
        raise Problem(_("The sub-band already has a point there."), _("Choose another frequency."))
