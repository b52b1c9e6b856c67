"""The offer to leave a sub-band out of this verification."""

from collections.abc import Callable
from functools import partial

from poverka.bench import point_work
from poverka.bench.desk import Desk
from poverka.bench.questions import Answer
from poverka.language.i18n import _
from poverka.tui.app import PoverkaApp
from poverka.tui.forms.sheets import Question


def exclusion(
    app: PoverkaApp, desk: Desk, band: str, then: Callable[[], object] = lambda: None
) -> Answer:
    title = _("Exclude sub-band {name} from this verification").format(name=band)
    exclude = partial(point_work.exclude, desk, band)

    def run() -> None:
        if reason := desk.session.verification.scope_reason.strip():
            exclude(reason)
            then()
        else:
            hint = _(
                "The owner's request, such as a letter and its date. It goes into the protocol."
            )
            app.show(Question(title, _("Ground"), hint, exclude, then))

    hint = _("The scope is then reduced. The type keeps the sub-band, and measured points count.")
    return Answer(title, run, hint)
