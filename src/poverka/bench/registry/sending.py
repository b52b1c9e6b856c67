"""One file for many sessions. One that lacks something is named, and does not hold the rest up."""

from collections.abc import Sequence

from poverka.bench.papers import issuing
from poverka.bench.papers.rendering import Press
from poverka.bench.papers.sources import read_sources
from poverka.documents.kinds import Paper
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.records.cards import Card
from poverka.records.workspace import Workspace


def last_upload(workspace: Workspace) -> str:
    """From the workspace's root, or nothing."""
    uploads = sorted(workspace.registry.glob("arshin-*.xml"), key=lambda p: p.stat().st_mtime)
    return str(uploads[-1].relative_to(workspace.root)) if uploads else ""


def write_all(kind: Paper, cards: Sequence[Card], press: Press) -> issuing.Issued:
    if not cards:
        raise Problem(_("There is nothing to send."))
    ready, missing = [], list[str]()
    for source in read_sources((card.path for card in cards), press.workspace):
        problems = list(issuing.obstacles(kind, source, press))
        for problem in problems:
            problem.file = source.path.name
        missing += map(str, problems)
        ready += [] if problems else [source]
    issued = issuing.issue_one(kind, ".xml", ready, press) if ready else issuing.Issued()
    if ready and kind is Paper.ARSHIN:
        issued.notes.append(_("Sign it and load it on the portal once. Then F6 reads the answer."))
    if missing:
        count = _("Left out, for want of these details: {count}.").format(
            count=len(cards) - len(ready)
        )
        where = _("Open such a session from the list: its menu of papers asks for what is missing.")
        issued.notes[:0] = [count, *missing, *[where] * (kind is Paper.ARSHIN)]
    return issued
