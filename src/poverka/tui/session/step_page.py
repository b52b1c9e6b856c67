"""What the seven steps share: the bar of steps, and the keys that move between them."""

from poverka.bench import steps
from poverka.bench.sitting import Sitting
from poverka.bench.steps import Step
from poverka.language.i18n import N_, _
from poverka.language.labels import meter_title
from poverka.language.log import entry_words
from poverka.method.findings import Finding
from poverka.tui.ink import Line
from poverka.tui.keys import Action
from poverka.tui.page import Page

STEP_TITLES = {
    Step.METER: N_("Meter"),
    Step.STANDARD: N_("Standard"),
    Step.CONDITIONS: N_("Conditions"),
    Step.INSPECTION: N_("Inspection"),
    Step.TRIAL: N_("Trial"),
    Step.MEASURE: N_("Measure"),
    Step.RESULT: N_("Result"),
}
_MARKS = {"done": ("✓", "good"), "open": ("○", "muted"), "failed": ("✗", "bad")}


class StepPage(Page):
    step: Step

    def __init__(self, sitting: Sitting) -> None:
        super().__init__()
        self.sitting = sitting
        self.desk = sitting.desk

    @property
    def place(self) -> tuple[int, int]:
        """The cursor, for the bookmark."""
        raise NotImplementedError

    @place.setter
    def place(self, cursor: tuple[int, int]) -> None:
        raise NotImplementedError

    def arrive(self, finding: Finding | None = None) -> None:
        """Put the cursor on this finding, or on the first thing to do."""

    def greet(self) -> None:
        """Ask what must be known before the work here begins."""

    def settle(self) -> None:
        """Deal with half-typed text before leaving. Raises to stay."""

    def step_actions(self) -> list[Action]:
        return []

    def opened(self) -> None:
        self.host.step_page = self

    def closed(self) -> None:
        self.host.step_page = None

    def heading(self) -> str:
        session = self.desk.session
        title = meter_title(session.meter) or _("New verification")
        return f"{title}  ({_('simulated')})" if session.verification.simulated else title

    def under_heading(self, width: int) -> list[Line]:
        states = steps.states(self.desk.evaluation)
        titles = {step: _(title) for step, title in STEP_TITLES.items()}
        gap = " " * min(
            4, (width - sum(len(title) + 2 for title in titles.values())) // len(titles)
        )
        line: Line = [(" ", "")]
        for step, title in titles.items():
            here = step is self.step
            mark = ("▸", "accent") if here else _MARKS[states[step]]
            line += [mark, (f" {title}", "accent" if here else "muted"), (gap, "")]
        return [line[:-1]]

    def own_actions(self) -> list[Action]:
        order = list(Step)
        at, roomy = order.index(self.step), self.app.size.width >= 110
        actions = [
            Action(("f2",), _("Back"), lambda: self.go_to(order[max(at - 1, 0)])),
            Action(("f3",), _("Next"), lambda: self.go_to(order[min(at + 1, len(order) - 1)])),
            *self.step_actions(),
            Action(("escape",), _("Close"), self.escape, in_footer=roomy or self.desk.read_only),
        ]
        if not self.desk.read_only:
            actions += [
                Action(("f7",), _("Instruments"), self.choose_instruments, in_footer=roomy),
                Action(("f8", "ctrl+z"), _("Undo"), self.undo),
            ]
        return actions

    def go_to(self, step: Step, finding: Finding | None = None) -> None:
        from poverka.tui.session import navigation

        self.settle()
        if step is not self.step:
            navigation.go_to(self.host, self.sitting, step, finding)

    def escape(self) -> None:
        from poverka.tui.session import navigation

        navigation.close_session(self.host, self.sitting)

    def undo(self) -> None:
        self.sitting.undo()
        undone = entry_words(self.desk.session.log.entries[-1])
        self.say(undone[:1].upper() + undone[1:], "warn")

    def choose_instruments(self) -> None:
        from poverka.tui.lab.instruments_page import InstrumentsPage
        from poverka.tui.session import navigation

        app, sitting = self.host, self.sitting
        self.settle()
        page = InstrumentsPage(
            app.workspace, sitting.overrides, lambda: navigation.connect(app, sitting)
        )
        app.wait_for(lambda _cancelled: sitting.disconnect(), lambda _none: app.show(page))
