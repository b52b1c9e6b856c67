"""The portal's receipt: each reply paired with its session, and then every number stored.

A reply names no meter, so it is paired by its position in the upload. Any doubt stops all of it.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from poverka.bench.archive.search import Archive
from poverka.bench.papers import issuing
from poverka.bench.papers.rendering import Press
from poverka.bench.papers.sources import Source, source_of
from poverka.bench.session import record_number
from poverka.bench.session.worksheet import Worksheet
from poverka.documents import paper_number
from poverka.documents.registries import answer, arshin
from poverka.documents.registries.answer import Reply, Sent
from poverka.language import display
from poverka.language.i18n import _
from poverka.language.labels import meter_title
from poverka.language.matching import folded
from poverka.language.problem import Problem, Problems, after_colons
from poverka.records import registry_notes
from poverka.records.text_file import about, read_bytes
from poverka.records.workspace import Workspace


class Pair(NamedTuple):
    source: Source
    reply: Reply

    @property
    def number(self) -> str:
        return paper_number.digits_in(self.reply.global_id)

    @property
    def stored(self) -> str:
        own = self.source.evaluation.session.verification.record_number
        return paper_number.digits_in(own) or own

    @property
    def words(self) -> str:
        session = self.source.evaluation.session
        who = f"{session.verification.number}  {meter_title(session.meter)}"
        if self.reply.rejection:
            return f"{who} → {_('rejected')}: {self.reply.rejection}"
        return f"{who} → {self.number}" + (f" ({_('already stored')})" if self.stored else "")


def pairs_of(response: Path, upload: Path, workspace: Workspace) -> list[Pair]:
    """Changes nothing."""
    with about(response):
        replies = answer.replies_in(read_bytes(response))
    with about(upload):
        results = answer.sent_in(read_bytes(upload))
    if len(replies) != len(results):
        cause = _("The answer has {replies} records, but the upload has {results}.")
        remedy = _("Name the upload that this answers. Nothing was changed.")
        raise Problem(
            cause.format(replies=len(replies), results=len(results)), remedy, file=response
        )
    archive, pairs, problems = Archive(workspace), [], []
    for position, (reply, sent) in enumerate(zip(replies, results, strict=True), start=1):
        try:
            pairs.append(_checked(Pair(_session_for(sent, archive), reply), archive))
        except Problem as problem:
            problem.file = str(response)
            place = _("record {position} (№ {serial}, {date})")
            problem.place = place.format(
                position=position, serial=sent.serial, date=display.day(sent.date)
            )
            problems.append(problem)
    if problems := problems or list(_repeats(pairs)):
        remedy = _("Single numbers can be entered on the Result step, or with poverka record.")
        raise Problems([*problems, Problem(_("Nothing was changed."), remedy)])
    return pairs


def store(pairs: Sequence[Pair], workspace: Workspace) -> issuing.Issued:
    """The numbers first, since papers can always be issued again."""
    archive, issued, numbered = Archive(workspace), issuing.Issued(), []
    for pair in pairs:
        if pair.reply.rejection:
            registry_notes.keep(workspace, "rejected", pair.source.digest, pair.reply.rejection)
            continue
        with Worksheet.open(pair.source.path, workspace) as worksheet, about(pair.source.path):
            if worksheet.session.result != pair.source.evaluation.session.result:
                raise Problem(_("This revision has been amended."), _("Read the answer again."))
            record_number.add(worksheet, pair.number, archive)
            numbered.append(source_of(worksheet.path, worksheet.session, archive))
    for source in numbered:
        try:
            issued.files += issuing.renew_numbered(source, Press(workspace))
        except Problem as problem:
            issued.notes.append(after_colons(source.path.name, str(problem)))
    counts = _("Record numbers stored: {stored}. Rejected, and still unsent: {rejected}.")
    issued.notes.insert(0, counts.format(stored=len(numbered), rejected=len(pairs) - len(numbered)))
    return issued


def _session_for(sent: Sent, archive: Archive) -> Source:
    found: dict[str, tuple[Source, Sent]] = {}
    for card in (*archive.current(), *(card for card in archive.cards if card.superseded)):
        is_alike = card.date == sent.date and folded(card.serial) == folded(sent.serial)
        if is_alike and card.digest and not card.simulated and (session := archive.opened(card)):
            source = source_of(card.path, session, archive)
            if not source.evaluation.seal_broken:
                found.setdefault(
                    card.digest, (source, answer.as_sent(arshin.record(source.evaluation)))
                )
    # An upload of release 1.0 has the same core, but fewer details.
    matching = [source for source, own in found.values() if own.whole == sent.whole]
    matching = matching or [source for source, own in found.values() if own.core == sent.core]
    current = [source for source in matching if not source.evaluation.superseded]
    if len(current) > 1:
        files = ", ".join(source.path.name for source in current)
        raise Problem(_("Several sessions match it: {files}.").format(files=files))
    if matching and not current:
        raise Problem(_("Its session was amended after the upload."))
    if not current:
        raise Problem(_("No finished session in the archive matches it."))
    return current[0]


def _checked(pair: Pair, archive: Archive) -> Pair:
    reply, evaluation = pair.reply, pair.source.evaluation
    if reply.rejection:
        return pair
    if not pair.number:
        raise Problem(_("The portal gives no record number that can be read."))
    paper_number.require_own(reply.whole_number, evaluation.session, evaluation.verdict)
    if reply.whole_number and paper_number.digits_in(reply.whole_number) != pair.number:
        raise Problem(_("Its record number and its certificate's number disagree."))
    if pair.stored not in ("", pair.number):
        raise Problem(_("Its session already has the number {number}.").format(number=pair.stored))
    for card in archive.current():
        if (
            paper_number.digits_in(card.record_number) == pair.number
            and card.digest != pair.source.digest
        ):
            raise Problem(
                _("Another session has this number too: {files}.").format(files=card.file)
            )
    return pair


def _repeats(pairs: Sequence[Pair]) -> Iterator[Problem]:
    accepted = [pair for pair in pairs if not pair.reply.rejection]
    sessions = Counter(pair.source.digest for pair in accepted)
    numbers = Counter(pair.number for pair in accepted)
    for pair in accepted:
        if max(sessions[pair.source.digest], numbers[pair.number]) > 1:
            yield Problem(_("This session or this number occurs twice."), place=pair.words)
