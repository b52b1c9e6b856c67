"""Details that the registry wants of a session that is already sealed."""

from contextlib import suppress

from msgspec.structs import replace

from poverka.bench.laboratory.learning import Learner
from poverka.bench.session import record_number, sealing
from poverka.bench.session.worksheet import Worksheet
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.method.evaluation import evaluate
from poverka.method.session import Session


def fill_in_registry_details(worksheet: Worksheet, filled: Session) -> None:
    """Amend and seal again in one go, for details that the verdict does not rest on."""
    sealed, verdict = worksheet.session, evaluate(replace(filled, result=None)).verdict
    if worksheet.evaluation.seal_broken or verdict is not worksheet.evaluation.verdict:
        raise Problem(_("These values would change the verdict."), _("Amend the session instead."))
    sealing.amend(worksheet, _("Registry details filled in"))
    reopened = record_number.with_number(replace(filled, result=None), "")
    worksheet.change(lambda now: replace(reopened, revision=now.revision), "enter")
    sealing.finish(worksheet, any_number=True)
    with suppress(Problem):  # so that the next verification has them from the start
        learner = Learner(worksheet.workspace)
        learner.write(learner.lesson(sealed, filled, blanks_only=True), "")
