"""Details that the registry wants of a session that is already sealed."""

from contextlib import suppress

from msgspec.structs import replace

from poverka.bench.laboratory.keeping import Memory
from poverka.bench.session.sealing import amend, finish
from poverka.bench.session.worksheet import Worksheet
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.method.evaluation import evaluate
from poverka.method.session import Session


def fill_in_registry_details(worksheet: Worksheet, filled: Session) -> None:
    """Amend and seal again in one go, for details that the verdict does not rest on."""
    if worksheet.evaluation.seal_broken or evaluate(replace(filled, result=None)).verdict is not (
        worksheet.evaluation.verdict
    ):
        raise Problem(_("These values would change the verdict."), _("Amend the session instead."))
    sealed = worksheet.session
    amend(worksheet, _("Registry details filled in"))
    worksheet.change(lambda now: replace(filled, result=None, revision=now.revision), "enter")
    finish(worksheet)
    with suppress(Problem):  # so that the next verification has them from the start
        Memory(worksheet.workspace).learn(sealed, filled)
