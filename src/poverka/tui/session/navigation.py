"""Opening a session on the screen, moving between its steps, and closing it."""

from functools import partial
from pathlib import Path

from poverka.bench import starting, steps
from poverka.bench.bookmark import Bookmark
from poverka.bench.desk import Desk
from poverka.bench.questions import Answer, NeedsAnswer
from poverka.bench.sitting import Sitting
from poverka.bench.steps import Step
from poverka.instruments.driver import Wiring
from poverka.language.i18n import _
from poverka.language.labels import meter_title
from poverka.language.problem import Problem
from poverka.method.evaluation import evaluate
from poverka.method.findings import Finding
from poverka.method.session import Verdict
from poverka.records.session_file import load_session
from poverka.tui.app import PoverkaApp
from poverka.tui.session.step_page import StepPage


def open_file(app: PoverkaApp, path: Path, at: Bookmark | None = None) -> None:
    open_session(app, Desk.open(path, app.workspace), at=at)


def verify_again(app: PoverkaApp, last: Path) -> None:
    session = load_session(last)

    def start(*, after_repair: bool) -> None:
        open_session(app, starting.verify_again(app.workspace, session, after_repair=after_repair))

    if evaluate(session).verdict is not Verdict.UNFIT:
        return start(after_repair=False)
    repaired = _("It counts as a primary verification, so it covers every sub-band.")
    raise NeedsAnswer(
        meter_title(session.meter),
        [_("Last time this meter was found unfit.")],
        [
            Answer(_("Verify it after repair"), partial(start, after_repair=True), repaired),
            Answer(_("A periodic verification"), partial(start, after_repair=False)),
        ],
    )


def open_session(
    app: PoverkaApp,
    desk: Desk,
    step: Step | None = None,
    at: Bookmark | None = None,
    wiring: Wiring | None = None,
) -> None:
    """At the bookmark, else at `step`, else at the first thing that is missing."""
    sitting = Sitting(desk, app.overrides, wiring)
    app.sitting, app.standing = sitting, []
    sitting.catch_up_with_register()
    sitting.mark_place()
    page = _page(sitting, (at and at.step) or step or steps.first_open_step(desk.evaluation))
    app.show(page)
    page.arrive()
    if at and at.step:
        page.place = at.cursor
    connect(app, sitting)
    page.greet()


def connect(app: PoverkaApp, sitting: Sitting) -> None:
    try:
        sitting.connect(app.redraw_soon)
    except Problem as problem:
        app.page.complain(problem)  # typing is still there
    if sitting.live:
        app.background(sitting.live.watch)


def go_to(app: PoverkaApp, sitting: Sitting, step: Step, finding: Finding | None = None) -> None:
    page = _page(sitting, step)
    app.swap(page)
    page.arrive(finding)
    page.greet()


def close_session(app: PoverkaApp, sitting: Sitting) -> None:
    def closed(warnings: list[Problem]) -> None:
        app.sitting, app.standing, app.coach = None, warnings, None
        app.back()

    if sitting.desk.only_in_memory:
        app.offer_rescue()
        return
    note_place(app)
    if sitting.rig.generator:
        app.wait_for(lambda _cancelled: sitting.close(), closed)
    else:
        closed(sitting.close())


def note_place(app: PoverkaApp) -> None:
    if page := app.step_page:
        page.sitting.mark_place(page.step, page.place)


def _page(sitting: Sitting, step: Step) -> StepPage:
    # Each is imported when it is first needed: the first frame pays for one of them only.
    if step is Step.MEASURE:
        from poverka.tui.session.measure_page import MeasurePage

        return MeasurePage(sitting)
    if step is Step.RESULT:
        from poverka.tui.session.result_page import ResultPage

        return ResultPage(sitting)
    from poverka.tui.session.form_steps import FORM_STEPS

    return FORM_STEPS[step](sitting)
