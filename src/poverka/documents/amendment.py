"""What an amended paper says of itself: why, what it replaces, and what has changed.

It is all read from the session's own log, so the paper needs no other file.
"""

from typing import Any

import tomli

from poverka.documents import paper_number
from poverka.language import display
from poverka.language.i18n import _
from poverka.language.log import change_words
from poverka.method.seal import RECORD_NUMBER
from poverka.method.session import Entry, Session, Verdict

_LISTED = 12
_OF_NO_INTEREST = ("", "result", "revision", RECORD_NUMBER)


def rows(session: Session, *, of_protocol: bool) -> list[tuple[str, str]]:
    if (revision := session.revision) is None:
        return []
    entries = _since_amending(session)
    before = {entry.field: entry.old for entry in reversed(entries)}
    result = _value(before.get("result")) or {}
    original = _("revision {number}").format(number=revision.number - 1)
    if sealed_at := result.get("sealed_at"):
        original += " " + _("of {date}").format(date=display.day(sealed_at.date()))
    name = _protocol(session, before) if of_protocol else _verdict_paper(session, before, result)
    changes = _changes(entries)
    return [
        (_("Amended: revision"), str(revision.number)),
        (_("Reason for the amendment"), revision.reason),
        (_("It replaces"), f"{name} ({original}, {revision.replaces[:23]}…)"),
        *([(_("What has changed"), changes)] if changes else []),
    ]


def _since_amending(session: Session) -> list[Entry]:
    entries = list(session.log.entries)
    finishes = [n for n, entry in enumerate(entries) if entry.field == "result" and entry.old]
    if not finishes:
        return []
    start = finishes[-1]
    while start and entries[start - 1].action.startswith("amend"):
        start -= 1
    return entries[start:]


def _protocol(session: Session, before: dict[str, str]) -> str:
    number = _earlier(before, "verification.number", session.verification.number)
    return _("protocol № {number}").format(number=number or paper_number.BLANK)


def _verdict_paper(session: Session, before: dict[str, str], result: dict[str, Any]) -> str:
    if result.get("verdict") not in (Verdict.FIT, Verdict.UNFIT):
        return _protocol(session, before)
    verdict, verification = Verdict(result["verdict"]), session.verification
    number = paper_number.composed(
        verdict,
        _earlier(before, "laboratory.cipher", session.laboratory.cipher) or "",
        _earlier(before, "verification.date", verification.date),
        _earlier(before, RECORD_NUMBER, verification.record_number) or "",
    )
    name = _("certificate № {number}") if verdict is Verdict.FIT else _("notice № {number}")
    return name.format(number=number)


def _changes(entries: list[Entry]) -> str:
    """Each value's first and last state, so that what was undone does not show."""
    first = {entry.field: entry.old for entry in reversed(entries)}
    last = {entry.field: entry.new for entry in entries}
    changes = [
        change_words(field, first[field], new)
        for field, new in last.items()
        if new != first[field]
        and field not in _OF_NO_INTEREST
        and not field.startswith("revision.")
    ]
    more = _("and {count} more in the log").format(count=len(changes) - _LISTED)
    return "; ".join(changes if len(changes) <= _LISTED else [*changes[:_LISTED], more])


def _earlier(before: dict[str, str], field: str, now: Any) -> Any:
    return _value(before[field]) if field in before else now


def _value(spelt: str | None) -> Any:
    try:
        return tomli.loads(f"value = {spelt}")["value"] if spelt else None
    except ValueError:
        return None
