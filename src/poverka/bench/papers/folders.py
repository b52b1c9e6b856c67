"""A folder of papers belongs to one revision of one session, whatever its file is called."""

import hashlib
import os
from pathlib import Path

from poverka.bench.papers.sources import Source
from poverka.records.atomic import write_atomically
from poverka.records.text_file import about
from poverka.records.workspace import Workspace

_OWNER = ".session"


def usual_folder(source: Source, workspace: Workspace) -> Path:
    inside, revision = _inside(source, workspace), source.evaluation.session.revision
    name = inside or Path(source.path.name)
    folder = workspace.papers / name.with_name(
        name.stem + (f"-r{revision.number}" if revision else "")
    )
    # Release 1.0 left no owner's mark, and named a folder after the session's place in the archive.
    return claim_folder(folder, source, workspace, unmarked_is_own=inside is not None)


def claim_folder(
    wanted: Path, source: Source, workspace: Workspace, *, unmarked_is_own: bool = True
) -> Path:
    """The first of `wanted`, `wanted-2`... that is free or already this session's."""
    folder, number, identity = wanted, 1, _identity(source, workspace)
    with about(wanted):
        while folder.exists():
            mark = folder / _OWNER
            if mark.read_bytes() == identity if mark.exists() else unmarked_is_own:
                break
            number += 1
            folder = wanted.with_name(f"{wanted.name}-{number}")
    write_atomically(folder / _OWNER, identity)
    return folder


def _inside(source: Source, workspace: Workspace) -> Path | None:
    path, sessions = source.path.absolute(), workspace.sessions.absolute()
    return path.relative_to(sessions) if path.is_relative_to(sessions) else None


def _identity(source: Source, workspace: Workspace) -> bytes:
    """The place is not enough: a file may be filed away, and its name taken by another."""
    session, inside = source.evaluation.session, _inside(source, workspace)
    begun = [str(entry.at) for entry in session.log.entries[:1] if entry.action == "create"]
    parts = (
        inside.as_posix() if inside else os.path.realpath(source.path),
        *(begun or (session.verification.number, session.meter.number)),
        str(session.revision.number if session.revision else 1),
    )
    return hashlib.sha256(os.fsencode("\n".join(parts))).hexdigest().encode() + b"\n"
