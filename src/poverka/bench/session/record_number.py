"""The registry's record number: the one value that a sealed session takes as it is."""

from pathlib import Path

from poverka.bench.archive import revisions
from poverka.bench.archive.search import Archive
from poverka.bench.session.worksheet import Worksheet
from poverka.documents import paper_number
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.method import seal
from poverka.method.evaluation import evaluate
from poverka.method.scope import scope_of
from poverka.method.session import Session
from poverka.records import key_paths


def with_number(session: Session, number: str) -> Session:
    return key_paths.put(session, key_paths.path_of(seal.RECORD_NUMBER), number)


def add(worksheet: Worksheet, text: str, archive: Archive | None = None) -> list[str]:
    """Store the digits of a number in any of its spellings. Returns what to warn of."""
    worksheet.catch_up()
    session, number = worksheet.session, paper_number.digits_in(text) or text.strip()
    paper_number.require_own(text, session, worksheet.evaluation.verdict)
    old, new = session.verification.record_number, with_number(session, number)
    if new == session:
        return []
    archive = archive or Archive(worksheet.workspace)
    if number and session.sealed and rightful(new, worksheet.path, archive) != number:
        cause = _("This is the number of the revision that was replaced.")
        raise Problem(cause, _("Upload this one: a corrected record gets a new number."))
    worksheet.commit(worksheet.logged(new, "enter"))
    digest = session.result.digest if session.result else None
    others = [
        card.file
        for card in archive.current()
        if number and paper_number.digits_in(card.record_number) == number and card.digest != digest
    ]
    warnings = {
        _("“{number}” does not look like a record number. It is stored as typed."): (
            number and not paper_number.digits_in(number)
        ),
        _("It replaces the number {old}."): old and paper_number.digits_in(old) != number,
        _("Another session has this number too: {files}."): others,
    }
    facts = {"number": number, "old": old, "files": ", ".join(others[:3])}
    return [warning.format(**facts) for warning, applies in warnings.items() if applies]


def rightful(session: Session, path: Path, archive: Archive) -> str:
    """A revision has its predecessor's number only while the record would be the same."""
    own, earlier = session.verification.record_number, revisions.predecessor(session, path, archive)
    if earlier is None or not (inherited := earlier.verification.record_number):
        return own
    if own and own != inherited:
        return own
    if scope_of(session.meter).extent == "reduced":
        return ""  # its record holds the protocol, which every revision changes
    from poverka.documents.registries import arshin

    return inherited if arshin.record(evaluate(earlier)) == arshin.record(evaluate(session)) else ""
