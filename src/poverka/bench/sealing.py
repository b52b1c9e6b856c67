"""Finishing a session, and the two ways to touch it afterwards."""

from contextlib import suppress

from msgspec.structs import replace

from poverka.bench import edits, logbook
from poverka.bench.desk import Desk
from poverka.bench.laboratory import Memory
from poverka.language.findings import describe, summarise
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.method import seal
from poverka.method.evaluation import Evaluation, evaluate
from poverka.method.findings import Finding
from poverka.method.session import Revision, Session, Verdict
from poverka.method.session_rules import identity

_ON_PAPERS = (
    "laboratory.name",
    "laboratory.cipher",
    "verification.submitted_by",
    "verification.interval_months",
)


def obstacles(evaluation: Evaluation) -> tuple[Finding, ...]:
    """What must be mended before the session can be sealed."""
    blocking = evaluation.reasons if evaluation.verdict is Verdict.UNDECIDED else ()
    return (*identity(evaluation.session), *blocking)


def blanks(session: Session) -> list[str]:
    """The keys of what sealing would leave as empty lines on the papers."""
    return [key for key in _ON_PAPERS if not edits.get(session, edits.path_of(key))]


def finish(desk: Desk) -> None:
    desk.require_editable()
    if desk.evaluation.verdict is Verdict.UNDECIDED:
        reasons = [text for _finding, text in summarise(desk.evaluation.reasons)]
        raise Problem(_("There is no verdict to seal yet."), " ".join(reasons[:3]))
    for finding in identity(desk.session):
        raise Problem(describe(finding), _("Fill it in on the Meter step."))
    session = logbook.logged(desk.session, desk.session, "finish")
    desk.commit(seal.with_seal(session, desk.evaluation.verdict, logbook.now()))


def amend(desk: Desk, reason: str) -> None:
    """Reopen a sealed session as its next revision. The sealed file is kept in revisions/."""
    old, reason = desk.session, required_reason(reason)
    if old.result is None:
        raise Problem(_("The session is not finished, so it can simply be edited."))
    desk.require_claim()
    number = old.revision.number if old.revision else 1
    new = replace(old, result=None, revision=Revision(number + 1, reason, old.result.digest))
    # An edit made behind the seal's back must not pass for an ordinary amendment.
    action = "amend_broken_seal" if desk.evaluation.seal_broken else "amend"
    kept = desk.file.keep_revision(number)
    try:
        desk.commit(logbook.logged(old, new, action, reason=reason))
    except Problem:
        kept.unlink(missing_ok=True)
        raise


def add_record_number(desk: Desk, number: str) -> None:
    """The one value that a sealed session takes as it is."""
    new = edits.put(desk.session, edits.path_of(seal.RECORD_NUMBER), number.strip())
    if new != desk.session:
        desk.commit(logbook.logged(desk.session, new, "enter"))


def fill_in_registry_details(desk: Desk, filled: Session) -> None:
    """Amend and seal again in one go, for details that the verdict does not rest on."""
    if desk.evaluation.seal_broken or evaluate(replace(filled, result=None)).verdict is not (
        desk.evaluation.verdict
    ):
        raise Problem(_("These values would change the verdict."), _("Amend the session instead."))
    sealed = desk.session
    amend(desk, _("Registry details filled in"))
    desk.change(lambda now: replace(filled, result=None, revision=now.revision), "enter")
    finish(desk)
    with suppress(Problem):  # so that the next verification has them from the start
        Memory(desk.workspace).learn(sealed, filled)


def required_reason(reason: str) -> str:
    if not reason.strip():
        raise Problem(_("A reason is needed."), _("It goes into the log."))
    return reason.strip()
