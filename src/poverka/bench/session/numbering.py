"""Protocol numbers: in the laboratory's own pattern, and unique in the whole archive."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from poverka.bench import clock
from poverka.bench.archive.search import Archive
from poverka.language.matching import folded
from poverka.language.problem import Problem
from poverka.method.session import Session
from poverka.records.cards import Card
from poverka.records.register import load_register
from poverka.records.session_file import load_session
from poverka.records.workspace import Workspace

_SHORT_YEARS_BACK = 3  # further back, two digits are likelier a count or a department
_LONG_YEARS_BACK = 30


def free_numbers(workspace: Workspace) -> Iterator[str]:
    """The next number, and those after it, that no session has. A discarded one may come back."""
    cards, number = Archive(workspace).cards, load_register(workspace).last_number
    taken = {folded(card.number) for card in cards}
    for path in workspace.discarded.glob("*.toml"):
        with suppress(Problem):
            taken.add(folded(load_session(path).verification.number))
    given_in = next((c.date.year for c in cards if c.date and c.number == number), None)
    peers = [card.number for card in cards if card.date and card.date.year == given_in]
    while True:
        peers, number = [*peers, number], following(number, clock.today().year, peers)
        if folded(number) not in taken:
            yield number


def sharing_number(session: Session, path: Path, archive: Archive) -> list[Card]:
    """Other verifications with this one's number. Its own earlier revisions do not count."""
    verification = session.verification
    return [
        card
        for card in archive.current()
        if card.number
        and folded(card.number) == folded(verification.number)
        and card.simulated == verification.simulated
        and card.path.resolve() != path.resolve()
        and not (session.revision and card.digest == session.revision.replaces)
    ]


def pattern_of(number: str) -> str:
    return re.sub("[0-9]+", "0", number)


def following(number: str, year: int, peers: Sequence[str] = ()) -> str:
    """A new year starts from 1. `peers`, other numbers of the same year, settle one like 26/27."""
    pieces = re.split("([0-9]{1,9})", number)
    groups = range(1, len(pieces), 2)
    if not groups:
        return f"{year}-001"

    def with_group(at: int, value: int) -> list[str]:
        return [*pieces[:at], f"{value:0{len(pieces[at])}}", *pieces[at + 1 :]]

    counting = [at for at in groups if "".join(with_group(at, int(pieces[at]) - 1)) in peers]
    years = [at for at in groups if _age(pieces[at], year) is not None and at not in counting[-1:]]
    year_at = min(
        years if len(groups) > 1 else (),
        key=lambda at: (len(pieces[at]) != 4, _age(pieces[at], year), -at),
        default=None,
    )
    count_at = max(
        (at for at in groups if at != year_at),
        key=lambda at: (at in counting, pieces[at].startswith("0"), at < (year_at or 0), at),
    )
    if year_at is None or _age(pieces[year_at], year) == 0:
        return "".join(with_group(count_at, int(pieces[count_at]) + 1))
    pieces[year_at] = str(year)[-len(pieces[year_at]) :]
    return "".join(with_group(count_at, 1))


def _age(digits: str, year: int) -> int | None:
    """How many years ago, if these digits can be a year."""
    if len(digits) == 4 and 0 <= year - int(digits) <= _LONG_YEARS_BACK:
        return year - int(digits)
    if len(digits) == 2 and 0 <= year % 100 - int(digits) <= _SHORT_YEARS_BACK:
        return year % 100 - int(digits)
    return None
