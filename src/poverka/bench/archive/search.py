"""What a laboratory asks of its records: search, history, recall and what falls due."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.method.evaluation import Evaluation, evaluate
from poverka.method.history import History, history_of
from poverka.method.recall import verdict_if_field_was_off
from poverka.method.session import Session, Verdict
from poverka.method.standard import Equipment, Standard
from poverka.records.cards import Card, folded
from poverka.records.index import Progress, read_cards
from poverka.records.register import Register
from poverka.records.session_file import load_session
from poverka.records.workspace import Workspace

DUE_WITHIN_DAYS = 30


@dataclass(frozen=True)
class Period:
    since: date | None = None
    until: date | None = None

    def holds(self, day: date | None) -> bool:
        if day is None:
            return self == Period()
        return (self.since or day) <= day <= (self.until or day)


class Recalled(NamedTuple):
    card: Card
    if_stronger: Verdict | None
    if_weaker: Verdict | None

    @property
    def changes(self) -> bool:
        return bool({self.if_stronger, self.if_weaker} - {self.card.verdict, None})


class Archive:
    def __init__(self, workspace: Workspace, progress: Progress | None = None) -> None:
        cards = read_cards(workspace.sessions, workspace.index, progress)
        replaced = {card.replaces for card in cards} - {""}
        for card in cards:
            card.superseded = card.digest in replaced
        self.cards = sorted(
            cards, key=lambda c: (not c.superseded, c.date or date.max, c.file), reverse=True
        )

    def search(
        self, words: str = "", verdict: Verdict | None = None, period: Period | None = None
    ) -> list[Card]:
        """Newest first, and old revisions last. Every word must occur, in any letter case."""
        found = self.cards
        for word in folded(words).split():
            found = [card for card in found if word in card.words]
        return [
            card
            for card in found
            if verdict in (None, card.verdict) and (period is None or period.holds(card.date))
        ]

    def recent(self, count: int) -> list[Card]:
        return [card for card in self.cards if card.verdict and not card.superseded][:count]

    def customers(self) -> list[str]:
        """The most recent first."""
        return list(dict.fromkeys(card.customer for card in self.cards if card.customer))

    def meter_numbered(self, serial: str, meter_type: str = "") -> Card:
        """The latest verification of the one meter that this number can mean."""
        latest: dict[str, Card] = {}
        for card in sorted(self._decided(), key=lambda card: card.simulated):
            if card.meter[1] == folded(serial) and folded(meter_type) in ("", card.meter[0]):
                latest.setdefault(card.meter[0], card)
        if len(latest) > 1:
            types = ", ".join(card.type for card in latest.values())
            cause = _("Meters of several types have this number: {types}.").format(types=types)
            raise Problem(cause, _("Choose one with --type."))
        if not latest:
            cause = _("This meter has no measured verification with a verdict yet.")
            raise Problem(cause, _("Look its number up with poverka list."))
        return latest.popitem()[1]

    def history(self, meter_type: str, serial: str, *, simulated: bool = False) -> History:
        meter = folded(meter_type), folded(serial)
        cards = [c for c in self._decided() if c.meter == meter and c.simulated == simulated]
        return history_of(list(_opened(cards)))

    def last_time(self, session: Session) -> Evaluation | None:
        """The meter's latest other verification, no later than this one."""
        meter, verification = session.meter, session.verification
        own = (verification.number, verification.date)
        earlier = (
            card
            for card in self._decided()
            if card.meter == (folded(meter.type), folded(meter.number))
            and card.simulated == verification.simulated
            and (card.number, card.date) != own
            and Period(until=verification.date).holds(card.date)
        )
        return next((e for e in _opened(earlier) if e.points), None) if meter.number else None

    def recall(
        self, means: str, period: Period, percent: float | None, progress: Progress | None = None
    ) -> list[Recalled]:
        """Verifications whose standard or voltmeter has this serial number, type, or both."""
        if not (wanted := folded(means.replace("№", " "))):
            raise Problem(_("Name the standard or the voltmeter first."))
        if percent and abs(percent) >= 100:
            raise Problem(_("This value cannot be used."), _("It must be under 100 %."))
        cards = [
            card
            for card in self._current()
            if (card.date is None or period.holds(card.date))  # undated: it cannot be ruled out
            and any(wanted in map(folded, (t, s, f"{t} {s}")) for t, s in card.means)
        ]
        recalled = []
        for done, card in enumerate(cards):
            verdicts: list[Verdict | None] = [None, None]
            if percent:
                if progress and done % 50 == 0:
                    progress(done, len(cards))
                session = load_session(card.file)
                verdicts = [
                    verdict_if_field_was_off(session, p) for p in (abs(percent), -abs(percent))
                ]
            recalled.append(Recalled(card, *verdicts))
        return recalled

    def meters_due(self, today: date, days: int = DUE_WITHIN_DAYS) -> list[Card]:
        """Soonest first, by each meter's latest verification. An unfit meter is not due."""
        latest: dict[tuple[str, str], Card] = {}
        for card in self._decided():
            if not card.simulated:
                latest.setdefault(card.meter, card)
        soon = Period(until=today + timedelta(days))
        due = [c for c in latest.values() if c.verdict is Verdict.FIT and soon.holds(c.valid_until)]
        return sorted(due, key=lambda card: card.valid_until or today)

    @property
    def damaged(self) -> list[Card]:
        return [card for card in self.cards if card.verdict is None]

    def _current(self) -> Iterator[Card]:
        """Without old revisions, and without a second copy of a sealed session."""
        seen = set()
        for card in self.cards:
            if not card.superseded and (card.digest, card.verdict) not in seen:
                yield card
            if card.digest:
                seen.add((card.digest, card.verdict))

    def _decided(self) -> Iterator[Card]:
        decided = (Verdict.FIT, Verdict.UNFIT)
        return (card for card in self._current() if card.verdict in decided and card.date)


def equipment_due(
    register: Register, today: date, days: int = DUE_WITHIN_DAYS
) -> list[Standard | Equipment]:
    soon = Period(until=today + timedelta(days))
    items: list[Standard | Equipment] = [register.standard, *register.equipment]
    due = [item for item in items if soon.holds(item.valid_until)]
    return sorted(due, key=lambda item: item.valid_until or today)


def _opened(cards: Iterable[Card]) -> Iterator[Evaluation]:
    for card in cards:
        try:
            yield evaluate(load_session(card.file))
        except Problem:
            continue  # gone or damaged since the index was read
