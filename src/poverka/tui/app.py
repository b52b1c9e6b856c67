"""The application: a stack of pages, the open session, and keys delivered strictly in order."""

import os
import threading
from collections import deque
from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from rich.segment import Segment
from textual import events
from textual.app import App
from textual.color import Color
from textual.driver import Driver
from textual.filter import LineFilter

from poverka.bench.questions import NeedsAnswer
from poverka.bench.sitting import Sitting
from poverka.instruments.faults import Stopped
from poverka.language.problem import Problem
from poverka.records.workspace import Workspace
from poverka.tui import glyphs
from poverka.tui.ink import Line
from poverka.tui.keys import QUIT_KEYS, press_of
from poverka.tui.page import Page
from poverka.tui.theme import Palette, is_plain_terminal

if TYPE_CHECKING:
    from poverka.tui.session.step_page import StepPage

ResultT = TypeVar("ResultT")


class _Glyphs(LineFilter):
    def __init__(self, replace: Callable[[str], str]) -> None:
        super().__init__()
        self._replace = replace

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(self._replace(text), style, code) for text, style, code in segments]


class PoverkaApp(App[None], inherit_bindings=False):
    TITLE = "poverka"
    ENABLE_COMMAND_PALETTE = False

    def __init__(
        self,
        workspace: Workspace,
        palette: Palette,
        begin: Callable[["PoverkaApp"], None],
        *,
        ascii_only: bool = False,
    ) -> None:
        super().__init__(ansi_color=True)  # the theme's colours go out as they are named
        self.workspace = workspace
        self.palette = palette
        self.overrides: dict[str, str | None] = {}  # instruments named on the command line
        self.sitting: Sitting | None = None
        self.step_page: StepPage | None = None
        self.coach: Callable[[int], list[Line]] | None = None  # the demo's running commentary
        self.standing: list[Problem] = []  # left over from a session that has been closed
        self.crash: BaseException | None = None
        self._held: threading.Event | None = None
        self._begin = begin
        self._inputs: deque[events.Key | events.Paste] = deque()
        self._last_key = ""
        self._page_changes: list[Awaitable[Any]] = []
        self._redraw_due = False
        self._jobs = 0
        replace = glyphs.to_ascii if ascii_only else is_plain_terminal() and glyphs.for_console
        self._glyphs = [_Glyphs(replace)] if replace else []

    @property
    def page(self) -> Page:
        assert isinstance(self.screen, Page)
        return self.screen

    @property
    def pages(self) -> list[Page]:
        return [screen for screen in self.screen_stack if isinstance(screen, Page)]

    @property
    def is_busy(self) -> bool:
        """Whether some work in the background has yet to report."""
        return self._jobs > 0

    def get_driver_class(self) -> type[Driver]:
        if os.name == "nt":
            return super().get_driver_class()
        from poverka.tui.terminal import RemoteDriver

        return RemoteDriver

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._glyphs]

    async def on_mount(self) -> None:
        await self._do(lambda: self._begin(self))

    async def on_event(self, event: events.Event) -> None:
        # Textual would queue a key for whichever widget had the focus when it arrived. Here each
        # one is finished, page change included, before the next is looked at.
        if not isinstance(event, events.Key | events.Paste):
            await super().on_event(event)
            return
        key = event.key if isinstance(event, events.Key) else ""
        if self._held and key in QUIT_KEYS and not self._inputs:
            self.leave()
        elif self._held and key == "escape":
            self._inputs.clear()
            self._held.set()
        else:
            self._inputs.append(event)
            await self._deliver_waiting()

    def show(self, page: Page) -> None:
        self._page_changes.append(self.push_screen(page))
        page.opened()

    def swap(self, page: Page) -> None:
        self.page.closed()
        self._page_changes.append(self.switch_screen(page))
        page.opened()

    def back(self) -> None:
        if len(self.pages) == 1:
            from poverka.tui.home import HomePage

            self.swap(HomePage())
            return
        self.page.closed()
        self._page_changes.append(self.pop_screen())
        self.page.opened()

    def leave(self) -> None:
        if self.sitting and self.sitting.desk.only_in_memory:
            self.offer_rescue()
        else:
            self.exit()

    def attempt(self, act: Callable[[], object], then: Callable[[], object] = lambda: None) -> None:
        """Do something that may need the operator's word first. `then` follows once it is done."""
        try:
            act()
        except NeedsAnswer as question:
            from poverka.tui.forms.decision import Decision

            self.show(Decision(question, then))
        else:
            then()

    def show_help(self) -> None:
        from poverka.tui.help import help_page

        self.show(help_page(self.page))

    def offer_rescue(self) -> None:
        from poverka.tui.session.rescue import rescue_page

        if self.sitting:
            self.show(rescue_page(self, self.sitting.desk))

    def background(
        self,
        work: Callable[[], ResultT],
        done: Callable[[ResultT], object] = lambda _result: None,
        failed: Callable[[Problem | Stopped], object] | None = None,
    ) -> None:
        """Run `work` off the screen's thread. Its outcome comes back in turn with the keys."""

        def report(outcome: Callable[[], object]) -> None:
            self._jobs -= 1
            outcome()

        def run() -> None:
            outcome: Callable[[], object]
            try:
                outcome = partial(done, work())
            except BaseException as error:
                outcome = partial(self._failed, error, failed)
            self.soon(partial(report, outcome))

        self._jobs += 1
        # Not a Textual worker: leaving would wait for one that is stuck on a dead port.
        threading.Thread(target=run, daemon=True).start()

    def wait_for(
        self, work: Callable[[threading.Event], ResultT], done: Callable[[ResultT], object]
    ) -> None:
        """As `background`, but keys wait for the outcome. Esc sets the event that `work` gets."""
        cancelled = self._held = threading.Event()

        def succeeded(result: ResultT) -> None:
            self._held = None
            self.page.hush()
            done(result)

        def failed(error: Problem | Stopped) -> None:
            self._held = None
            self.page.hush()
            if isinstance(error, Problem):
                raise error

        self.background(lambda: work(cancelled), succeeded, failed)

    def soon(self, act: Callable[[], object]) -> None:
        """From any thread."""

        async def in_turn() -> None:
            await self._do(act)
            await self._deliver_waiting()

        if self.is_running:
            self.call_later(in_turn)

    def redraw_soon(self) -> None:
        """From any thread. Many calls make one redraw."""
        if not self._redraw_due:
            self._redraw_due = True
            self.soon(lambda: setattr(self, "_redraw_due", False))

    async def _deliver_waiting(self) -> None:
        while self._inputs and not self._held and self.pages:
            await self._deliver(self._inputs.popleft())

    async def _deliver(self, event: events.Key | events.Paste) -> None:
        if isinstance(event, events.Paste):
            await self._do(lambda: self.page.paste(event.text))
            return
        last, self._last_key = self._last_key, event.key
        if (key := press_of(event)) and (last, event.key) != ("enter", "ctrl+j"):  # CR LF is one
            await self._do(lambda: self.page.press(key))

    async def _do(self, act: Callable[[], object]) -> None:
        try:
            self.attempt(act)
        except Problem as problem:
            self.page.complain(problem)
        while self._page_changes:
            await self._page_changes.pop(0)
        if self.pages:
            self.page.redraw()

    def _failed(
        self, error: BaseException, failed: Callable[[Problem | Stopped], object] | None
    ) -> None:
        if failed and isinstance(error, Problem | Stopped):
            failed(error)
        elif not isinstance(error, Stopped):
            raise error

    def _handle_exception(self, error: Exception) -> None:
        self.crash = self.crash or error
        super()._handle_exception(error)

    def _print_error_renderables(self) -> None:
        """launch.py writes a crash file in place of Textual's traceback."""
