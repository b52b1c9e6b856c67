"""Finishing a session, and the two ways to touch it afterwards."""

from msgspec.structs import replace

from poverka.bench import clock
from poverka.bench.questions import Answer, NeedsAnswer
from poverka.bench.session import logbook, workdays
from poverka.bench.session.worksheet import Worksheet
from poverka.language.findings import describe, summarise
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.method import days, seal
from poverka.method.evaluation import Evaluation
from poverka.method.findings import Effect, Finding, Kind, Rule
from poverka.method.session import Revision, Session, Verdict
from poverka.method.session_rules import identity
from poverka.records import key_paths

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
    if (day := session.verification.date) and day > clock.today():
        found.insert(
            0, Rule("5.1", Effect.WARNS).broken(Kind.FUTURE_DATE, "verification.date", day)
        )
    return found


def blanks(session: Session) -> list[str]:
    """The keys of what sealing would leave as empty lines on the papers."""
    return [key for key in _ON_PAPERS if not key_paths.get(session, key_paths.path_of(key))]


def finish(worksheet: Worksheet, *, transcribed: bool = False) -> None:
    """`transcribed`: what was typed or imported after the session's date came from paper."""
    worksheet.require_editable()
    if worksheet.evaluation.verdict is Verdict.UNDECIDED:
        reasons = [text for _finding, text in summarise(worksheet.evaluation.reasons)]
        raise Problem(_("There is no verdict to seal yet."), " ".join(reasons[:3]))
    for finding in identity(worksheet.session):
        raise Problem(describe(finding), _("Fill it in on the Meter step."))
    session = worksheet.session
    if transcribed:
        later = days.later_readings(session)
        copied = [entry.at.date() for entry in later if not days.came_from_instrument(entry)]
        session = workdays.transcribed(session, copied)
    for finding in _wrong_dates(session):
        raise _refusal(worksheet, session, finding)
    session = logbook.logged(worksheet.session, session, "finish")
    worksheet.commit(seal.with_seal(session, worksheet.evaluation.verdict, clock.now()))


def _refusal(worksheet: Worksheet, session: Session, finding: Finding) -> Problem:
    if finding.kind is Kind.FUTURE_DATE:
        return Problem(describe(finding))
    if any(map(days.came_from_instrument, days.later_readings(session))):
        remedy = _("An instrument gave them, so they are no copy. Measure with equipment in date.")
        return Problem(describe(finding), remedy)
    copied = Answer(
        _("The values are copied from paper"), lambda: finish(worksheet, transcribed=True)
    )
    return NeedsAnswer(
        _("Finish"),
        [describe(finding)],
        [Answer(_("Do not finish")), copied],
        _("If they were copied from paper, add --transcribed."),
    )


def amend(worksheet: Worksheet, reason: str) -> None:
    """Reopen a sealed session as its next revision. The sealed file is kept in revisions/."""
    old, reason = worksheet.session, required_reason(reason)
    if old.result is None:
        raise Problem(_("The session is not finished, so it can simply be edited."))
    worksheet.require_claim()
    number = old.revision.number if old.revision else 1
    new = replace(old, result=None, revision=Revision(number + 1, reason, old.result.digest))
    # An edit made behind the seal's back must not pass for an ordinary amendment.
    action = "amend_broken_seal" if worksheet.evaluation.seal_broken else "amend"
    kept = worksheet.file.keep_revision(number)
    try:
        worksheet.commit(logbook.logged(old, new, action, reason=reason))
    except Problem:
        kept.unlink(missing_ok=True)
        raise


def add_record_number(worksheet: Worksheet, number: str) -> None:
    """The one value that a sealed session takes as it is."""
    new = key_paths.put(worksheet.session, key_paths.path_of(seal.RECORD_NUMBER), number.strip())
    if new != worksheet.session:
        worksheet.commit(logbook.logged(worksheet.session, new, "enter"))


def required_reason(reason: str) -> str:
    if not reason.strip():
        raise Problem(_("A reason is needed."), _("It goes into the log."))
    return reason.strip()
