"""Which papers a session has earned, and what else its outcome asks of the verifier."""

from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.method.evaluation import Evaluation
from poverka.method.session import Verdict

ALWAYS_ISSUED = ("protocol", "table")


def refusal(kind: str, evaluation: Evaluation) -> Problem | None:
    """Why this session gets no paper of this kind, if it does not."""
    session, verdict = evaluation.session, evaluation.verdict
    if kind in ALWAYS_ISSUED:
        return None
    if evaluation.superseded:
        return Problem(_("This revision has been amended."), _("Use the latest one."))
    if evaluation.seal_broken:
        cause = _("The seal is broken: the data were changed after finishing.")
        return Problem(cause, _("Restore the file from a copy, or amend the session."))
    if verdict is Verdict.UNDECIDED:
        cause = _("The verdict is undecided, so only a draft protocol can be issued.")
        return Problem(cause, _("Complete the verification and finish it."))
    if not session.sealed:
        cause = _("The session is not sealed, so only a draft protocol can be issued.")
        return Problem(cause, _("Finish it first."))
    if kind == "arshin" and session.verification.simulated:
        return Problem(_("A simulated session is never uploaded to the registry."))
    if kind in ("certificate", "passport") and verdict is Verdict.UNFIT:
        return Problem(_("The meter is unfit, so it gets no certificate."), _("Issue the notice."))
    if kind == "notice" and verdict is Verdict.FIT:
        return Problem(_("The meter is fit, so it gets no notice."), _("Issue the certificate."))
    return None


def due_papers(evaluation: Evaluation) -> list[str]:
    departmental = evaluation.session.verification.authority == "departmental"
    wanted = ("protocol", "passport" if departmental else "certificate", "notice")
    return [kind for kind in wanted if refusal(kind, evaluation) is None]


def reminders(due: list[str]) -> list[str]:
    texts = {
        "passport": _("5.3: enter the verification in the meter's passport and stamp the meter."),
        "certificate": _("5.2: sign the certificate on both sides."),
        "notice": _("5.4: cancel the old verification mark. The meter must not be used."),
    }
    return [text for kind, text in texts.items() if kind in due]
