"""Finishing a session, and amending a finished one."""

from functools import partial

from msgspec.structs import replace

from poverka.bench import clock
from poverka.bench.archive.search import Archive
from poverka.bench.questions import Answer, NeedsAnswer
from poverka.bench.session import logbook, numbering, record_number, workdays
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


def finish(worksheet: Worksheet, *, transcribed: bool = False, any_number: bool = False) -> None:
    """`transcribed`: what was typed or imported after the session's date came from paper.

    `any_number`: seal it even if another session has its number.
    """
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
    archive = Archive(worksheet.workspace)
    if not any_number and (clash := number_clash(worksheet, archive)):
        raise _which_number(worksheet, clash, transcribed)
    if worksheet.verifier:
        session = key_paths.put(session, ("verification", "verifier"), worksheet.verifier)
    number = record_number.rightful(session, worksheet.path, archive)
    session = worksheet.logged(session, "finish")
    if number != session.verification.record_number:
        by, numbered = session.log.entries[-1].by, record_number.with_number(session, number)
        session = logbook.logged(session, numbered, "enter", by)
    worksheet.commit(seal.with_seal(session, worksheet.evaluation.verdict, clock.now()))


def number_clash(worksheet: Worksheet, archive: Archive) -> str:
    others = numbering.sharing_number(worksheet.session, worksheet.path, archive)
    text = _("Protocol number {number} is also that of: {files}.")
    files = ", ".join(card.file for card in others[:3])
    return text.format(number=worksheet.session.verification.number, files=files) if others else ""


def _which_number(worksheet: Worksheet, clash: str, transcribed: bool) -> NeedsAnswer:
    free = next(numbering.free_numbers(worksheet.workspace))

    def renumber() -> None:
        worksheet.change(
            partial(key_paths.put, path=("verification", "number"), value=free), "correct"
        )
        finish(worksheet, transcribed=transcribed)

    keep = partial(finish, worksheet, transcribed=transcribed, any_number=True)
    answers = [
        Answer(_("Do not finish")),
        Answer(_("Finish it as {number}").format(number=free), renumber),
        Answer(_("Finish it with the same number"), keep),
    ]
    return NeedsAnswer(_("Finish"), [clash], answers)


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


def amend(worksheet: Worksheet, reason: str, verifier: str = "") -> None:
    """Reopen a sealed session as its next revision. The sealed file is kept in revisions/."""
    worksheet.catch_up()
    old, reason = worksheet.session, required_reason(reason)
    if old.result is None:
        raise Problem(_("The session is not finished, so it can simply be edited."))
    worksheet.require_claim()
    number = old.revision.number if old.revision else 1
    new = replace(old, result=None, revision=Revision(number + 1, reason, old.result.digest))
    new = record_number.with_number(new, "")  # finishing brings it back if it still holds
    worksheet.verifier = verifier
    # An edit made behind the seal's back must not pass for an ordinary amendment.
    action = "amend_broken_seal" if worksheet.evaluation.seal_broken else "amend"
    kept = worksheet.file.keep_revision(number)
    try:
        worksheet.commit(worksheet.logged(new, action, reason=reason))
    except Problem:
        kept.unlink(missing_ok=True)
        raise


def required_reason(reason: str) -> str:
    if not reason.strip():
        raise Problem(_("A reason is needed."), _("It goes into the log."))
    return reason.strip()
