"""Finishing a session, and the two ways to touch it afterwards."""

from contextlib import suppress

from msgspec.structs import replace

from poverka.bench import edits, logbook, workdays
from poverka.bench.desk import Desk
from poverka.bench.laboratory import Memory
from poverka.bench.questions import Answer, NeedsAnswer
from poverka.language.findings import describe, summarise
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.method import days, seal
from poverka.method.evaluation import Evaluation, evaluate
from poverka.method.findings import Effect, Finding, Kind, Rule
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
    return (*identity(evaluation.session), *_wrong_dates(evaluation.session), *blocking)


def _wrong_dates(session: Session) -> list[Finding]:
    if session.sealed:
        return []
    found = [f for f in days.later_findings(session) if f.kind is Kind.EXPIRED_BY_READINGS]
    if (day := session.verification.date) and day > logbook.now().date():
        found.insert(
            0, Rule("5.1", Effect.WARNS).broken(Kind.FUTURE_DATE, "verification.date", day)
        )
    return found


def blanks(session: Session) -> list[str]:
    """The keys of what sealing would leave as empty lines on the papers."""
    return [key for key in _ON_PAPERS if not edits.get(session, edits.path_of(key))]


def finish(desk: Desk, *, transcribed: bool = False) -> None:
    """`transcribed`: what was typed or imported after the session's date came from paper."""
    desk.require_editable()
    if desk.evaluation.verdict is Verdict.UNDECIDED:
        reasons = [text for _finding, text in summarise(desk.evaluation.reasons)]
        raise Problem(_("There is no verdict to seal yet."), " ".join(reasons[:3]))
    for finding in identity(desk.session):
        raise Problem(describe(finding), _("Fill it in on the Meter step."))
    session = desk.session
    if transcribed:
        later = days.later_readings(session)
        copied = [entry.at.date() for entry in later if not days.came_from_instrument(entry)]
        session = workdays.transcribed(session, copied)
    for finding in _wrong_dates(session):
        raise _refusal(desk, session, finding)
    session = logbook.logged(desk.session, session, "finish")
    desk.commit(seal.with_seal(session, desk.evaluation.verdict, logbook.now()))


def _refusal(desk: Desk, session: Session, finding: Finding) -> Problem:
    if finding.kind is Kind.FUTURE_DATE:
        return Problem(describe(finding))
    if any(map(days.came_from_instrument, days.later_readings(session))):
        remedy = _("An instrument gave them, so they are no copy. Measure with equipment in date.")
        return Problem(describe(finding), remedy)
    copied = Answer(_("The values are copied from paper"), lambda: finish(desk, transcribed=True))
    return NeedsAnswer(
        _("Finish"),
        [describe(finding)],
        [Answer(_("Do not finish")), copied],
        _("If they were copied from paper, add --transcribed."),
    )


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
