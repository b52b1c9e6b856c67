"""Work over several days, and readings that the log dates after the verification."""

import re
from collections.abc import Iterator
from datetime import date

from poverka.method.findings import Effect, Finding, Kind, Rule
from poverka.method.session import Day, Entry, Session

# A point's value by itself, or inside a whole point that an import has added.
_VALUE = re.compile(r"\]\.(stray|emf_mv|readings)$")
_VALUE_INSIDE = re.compile(r"\b(stray|emf_mv|readings) = ")


def days_of(session: Session) -> list[Day]:
    """Every day of the work, the date of verification last."""
    last = session.verification.date
    return [*session.earlier_days, *([Day(last, session.conditions)] if last else [])]


def is_reading(entry: Entry) -> bool:
    if not (entry.field.startswith("points[") and entry.new) or entry.action == "undo":
        return False
    return bool(_VALUE.search(entry.field) or _VALUE_INSIDE.search(entry.new))


def came_from_instrument(entry: Entry) -> bool:
    return entry.action == "sweep" or (bool(entry.source) and entry.action != "import")


def later_readings(session: Session) -> list[Entry]:
    """Readings logged after the date of verification, unless they were copied from paper."""
    verification = session.verification
    day = verification.date or date.max
    later = [entry for entry in session.log.entries if entry.at.date() > day and is_reading(entry)]
    copied_on = verification.transcribed_on
    return [e for e in later if came_from_instrument(e) or e.at.date() not in copied_on]


def later_findings(session: Session) -> Iterator[Finding]:
    """Warnings, so that no sealed verdict changes. Sealing waits for expired equipment."""
    days = sorted({entry.at.date() for entry in later_readings(session)})
    if not days:
        return
    yield Rule("2.1", Effect.WARNS).broken(Kind.LATER_READINGS, "verification.date", tuple(days))
    means = [
        ("standard.valid_until", "", session.standard.valid_until),
        *(("equipment.valid_until", item.type, item.valid_until) for item in session.equipment),
    ]
    for key, name, valid_until in means:
        if _expired_between(valid_until, session.verification.date, days[-1]):
            rule = Rule("2.1", Effect.WARNS, name)
            yield rule.broken(Kind.EXPIRED_BY_READINGS, key, (valid_until, days[-1]))


def _expired_between(valid_until: date | None, first: date | None, last: date) -> bool:
    return bool(valid_until and first and first <= valid_until < last)
