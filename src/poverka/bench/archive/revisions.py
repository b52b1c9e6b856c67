"""Which revision of a session is the current one. Digests decide that, not file names."""

from contextlib import suppress
from pathlib import Path

from poverka.bench.archive.search import Archive
from poverka.language.problem import Problem
from poverka.method.session import Session
from poverka.records.session_file import is_old_revision, kept_revisions, load_session
from poverka.records.workspace import Workspace


def is_superseded(session: Session, path: Path, where: Workspace | Archive) -> bool:
    """`path` is where it was read from, which may be outside the archive."""
    if session.result is None:
        return False
    digest = session.result.digest
    if is_old_revision(path) or any(
        _replaces(file, digest) for file in (path, *kept_revisions(path))
    ):
        return True
    return digest in (where if isinstance(where, Archive) else Archive(where)).replaced


def predecessor(session: Session, path: Path, archive: Archive) -> Session | None:
    """The sealed session that this one amends. Of several copies, one with a record number."""
    if session.revision is None:
        return None
    digest, found = session.revision.replaces, []
    for file in (*kept_revisions(path), *(c.path for c in archive.cards if c.digest == digest)):
        with suppress(Problem):
            if (earlier := load_session(file)).result and earlier.result.digest == digest:
                found.append(earlier)
    return max(found, key=lambda one: bool(one.verification.record_number), default=None)


def _replaces(file: Path, digest: str) -> bool:
    try:
        revision = load_session(file).revision
    except Problem:
        return False
    return revision is not None and revision.replaces == digest
