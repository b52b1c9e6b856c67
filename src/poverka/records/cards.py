"""A card: what the archive knows about one file without opening it again."""

from datetime import date as Date
from datetime import datetime
from pathlib import Path

import msgspec

from poverka.language.matching import folded, squeezed
from poverka.language.problem import Problem
from poverka.method.evaluation import evaluate
from poverka.method.session import Verdict
from poverka.method.standard import VOLTMETER
from poverka.method.validity import valid_until
from poverka.records.session_file import load_session


class Card(msgspec.Struct, array_like=True, gc=False):
    verdict: Verdict | None = None  # None: the file cannot be read
    date: Date | None = None
    type: str = ""
    serial: str = ""
    customer: str = ""
    verifier: str = ""
    number: str = ""
    valid_until: Date | None = None
    simulated: bool = False
    digest: str = ""  # empty until sealed
    replaces: str = ""
    means: tuple[tuple[str, str], ...] = ()  # type and serial of the standard and the voltmeters
    words: str = ""  # what a search looks through
    sealed_at: datetime | None = None
    record_number: str = ""
    # Not kept in the index
    file: str = ""
    superseded: bool = False

    @property
    def path(self) -> Path:
        return Path(self.file)

    @property
    def meter(self) -> tuple[str, str]:
        return folded(self.type), folded(self.serial)

    @property
    def problem(self) -> Problem | None:
        """Read afresh, since a stored message would be in yesterday's language."""
        try:
            if self.verdict is None:
                load_session(self.file)
        except Problem as problem:
            return problem
        return None


def card_of(file: str) -> Card:
    try:
        session = load_session(file)
    except Problem:
        return Card(words=squeezed(Path(file).stem).encode("utf-8", "replace").decode())
    meter, verification = session.meter, session.verification
    voltmeters = [(item.type, item.serial) for item in session.equipment if item.role == VOLTMETER]
    texts = (
        meter.type,
        meter.number,
        verification.submitted_by,
        verification.verifier,
        verification.number,
    )
    return Card(
        evaluate(session).verdict,
        verification.date,
        *texts,
        valid_until=valid_until(verification),
        simulated=verification.simulated,
        digest=session.result.digest if session.result else "",
        replaces=session.revision.replaces if session.revision else "",
        means=((session.standard.type, session.standard.serial), *voltmeters),
        words=" ".join(map(squeezed, texts)),
        sealed_at=session.result.sealed_at.astimezone() if session.result else None,
        record_number=verification.record_number,
    )
