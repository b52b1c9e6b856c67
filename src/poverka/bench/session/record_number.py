"""The registry's record number: the one value that a sealed session takes as it is."""

from pathlib import Path

from poverka.bench.archive import revisions
from poverka.bench.archive.search import Archive
from poverka.bench.session.worksheet import Worksheet
from poverka.method import seal
from poverka.method.evaluation import evaluate
from poverka.method.session import Session
from poverka.records import key_paths


def with_number(session: Session, number: str) -> Session:
    return key_paths.put(session, key_paths.path_of(seal.RECORD_NUMBER), number)


def add(worksheet: Worksheet, number: str) -> None:
    worksheet.catch_up()
    new = with_number(worksheet.session, number.strip())
    if new != worksheet.session:
        worksheet.commit(worksheet.logged(new, "enter"))


def rightful(session: Session, path: Path, archive: Archive) -> str:
    """A revision has its predecessor's number only while the record would be the same."""
    own, earlier = session.verification.record_number, revisions.predecessor(session, path, archive)
    if earlier is None or not (inherited := earlier.verification.record_number):
        return own
    if own and own != inherited:
        return own
    from poverka.documents import arshin

    return inherited if arshin.record(evaluate(earlier)) == arshin.record(evaluate(session)) else ""
