"""A session as papers are drawn from it: freshly read, and judged against the whole archive."""

import dataclasses
from collections.abc import Iterable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from poverka.bench.archive import revisions
from poverka.bench.archive.search import Archive
from poverka.bench.session import record_number
from poverka.bench.session.worksheet import Worksheet
from poverka.method.evaluation import Evaluation, evaluate
from poverka.method.session import Session
from poverka.records.session_file import load_session
from poverka.records.workspace import Workspace


class Source(NamedTuple):
    path: Path
    evaluation: Evaluation

    @property
    def digest(self) -> str:
        result = self.evaluation.session.result
        return result.digest if result else ""


def read_sources(paths: Iterable[Path], workspace: Workspace) -> Iterator[Source]:
    archive = cache(partial(Archive, workspace))  # a draft needs none
    for path in paths:
        session = load_session(path)
        yield (
            source_of(path, session, archive())
            if session.sealed
            else Source(path, evaluate(session))
        )


def open_source(worksheet: Worksheet) -> Source:
    worksheet.catch_up()
    if not worksheet.session.sealed:
        return Source(worksheet.path, worksheet.evaluation)
    return source_of(worksheet.path, worksheet.session, Archive(worksheet.workspace))


def source_of(path: Path, session: Session, archive: Archive) -> Source:
    if session.verification.record_number:  # release 1.0 carried it over whatever had changed
        session = record_number.with_number(session, record_number.rightful(session, path, archive))
    superseded = revisions.is_superseded(session, path, archive)
    return Source(path, dataclasses.replace(evaluate(session), superseded=superseded))
