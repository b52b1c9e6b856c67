"""What the registries are still waiting for, and until when."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from poverka.bench.archive.search import Archive
from poverka.bench.session import record_number
from poverka.records import registry_notes
from poverka.records.cards import Card
from poverka.records.register import load_register
from poverka.records.workspace import Workspace

USUAL_WORKING_DAYS = 30
NEAR_WORKING_DAYS = 5
_REPORTED_BY_HAND_AFTER = timedelta(180)  # older ones are not offered for Росаккредитация unasked


class Unsent(NamedTuple):
    card: Card
    deadline: date
    working_days_left: int  # negative once it is late
    rejection: str


def unsent_in(archive: Archive, workspace: Workspace, today: date) -> list[Unsent]:
    """The most urgent first. Monday to Friday all count, so a holiday makes this early."""
    cards = [card for card in _real(archive) if not _has_number(card, archive)]
    if not cards:
        return []
    import numpy as np

    allowed, found = load_register(workspace).registry_days or USUAL_WORKING_DAYS, []
    for card in reversed(cards):
        deadline = date.fromisoformat(
            str(np.busday_offset(card.date or today, allowed, roll="backward"))
        )
        first, last = sorted((today + timedelta(1), deadline + timedelta(1)))
        days = int(np.busday_count(first, last))
        rejection = registry_notes.read(workspace, "rejected", card.digest)
        found.append(
            Unsent(card, deadline, days if today <= deadline else -max(days, 1), rejection)
        )
    return found


def pressing(unsent: Sequence[Unsent]) -> list[Unsent]:
    return [one for one in unsent if one.working_days_left <= NEAR_WORKING_DAYS]


def unreported_in(archive: Archive, workspace: Workspace, today: date) -> list[Card]:
    """Recent verifications that Аршин has numbered, and no Росаккредитация file has held."""
    return [
        card
        for card in reversed(_real(archive))
        if card.date and today - card.date <= _REPORTED_BY_HAND_AFTER and _has_number(card, archive)
        if not registry_notes.read(workspace, "reported", card.digest)
    ]


def _real(archive: Archive) -> list[Card]:
    return [card for card in archive.signed() if not (card.simulated or card.superseded)]


def _has_number(card: Card, archive: Archive) -> bool:
    if card.record_number and card.replaces and (session := archive.opened(card)):
        return bool(record_number.rightful(session, card.path, archive))
    return bool(card.record_number)
