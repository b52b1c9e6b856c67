"""Work on a later day than the session's date: going on today, or copying from paper."""

from datetime import date
from functools import partial

from msgspec.structs import replace

from poverka.bench import clock
from poverka.bench.questions import Answer, NeedsAnswer
from poverka.bench.session import logbook
from poverka.bench.session.worksheet import Worksheet
from poverka.language import display
from poverka.language.i18n import _
from poverka.method import days
from poverka.method.session import Conditions, Day, Point, Session


def require_todays_word(worksheet: Worksheet, *, from_instrument: bool = False) -> None:
    """Before a value is taken. What an instrument gives is never a copied value."""
    verification, today = worksheet.session.verification, clock.today()
    if worksheet.read_only or not is_later(worksheet.session, today):
        return
    if today in verification.transcribed_on and not from_instrument:
        return
    going_on = Answer(
        _("The work is going on today"),
        partial(worksheet.change, partial(gone_on, today=today), "new_day"),
        _("The date moves to today, and today's conditions are asked for. The earlier are kept."),
    )
    copied = Answer(
        _("The values are copied from paper"),
        partial(worksheet.change, partial(transcribed, on=[today]), "transcribe"),
        _("The date stays, and the protocol says when the values were entered."),
    )
    facts = [
        _("The verification is dated {date}, and today is {today}.").format(
            date=display.day(verification.date), today=display.day(today)
        )
    ]
    if any(_is_half_measured(point) for point in worksheet.session.points):
        facts.append(_("If the work goes on, a half-measured point starts again."))
    raise NeedsAnswer(
        _("Another day"), facts, [going_on] if from_instrument else [going_on, copied]
    )


def is_later(session: Session, today: date) -> bool:
    return session.verification.date is not None and session.verification.date < today


def later_day_warning(session: Session) -> str:
    """For the shell, which cannot ask."""
    if not is_later(session, clock.today()):
        return ""
    return _(
        "The verification is dated {date}, so today's readings will be noted as later ones. To "
        "move the date and enter today's conditions, open it on the screen."
    ).format(date=display.day(session.verification.date))


def gone_on(session: Session, today: date) -> Session:
    earlier = session.verification.date
    assert earlier is not None
    # A sweep from the shell may already have measured some today.
    todays = {e.field for e in days.later_readings(session) if e.at.date() == today}

    def carried_over(point: Point) -> Point:
        if f"{logbook.point_field(point)}.readings" in todays and not point.day:
            return point
        return replace(point, day=point.day or earlier) if point.complete else point.cleared

    points = tuple(map(carried_over, session.points))
    kept = [Day(earlier, replace(session.conditions, room_m=None))]
    if kept[0].conditions == Conditions() and not any(point.day == earlier for point in points):
        kept = []  # nothing was done that day
    return replace(
        session,
        verification=replace(session.verification, date=today),
        conditions=Conditions(room_m=session.conditions.room_m),
        earlier_days=(*session.earlier_days, *kept),
        points=points,
    )


def transcribed(session: Session, on: list[date]) -> Session:
    dates = tuple(sorted({*session.verification.transcribed_on, *on}))
    return replace(session, verification=replace(session.verification, transcribed_on=dates))


def _is_half_measured(point: Point) -> bool:
    return not (point.blank or point.complete)
