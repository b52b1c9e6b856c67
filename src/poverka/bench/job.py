"""One spell of work on a session: its worksheet, its instruments, and leaving both safe."""

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress

from msgspec.structs import replace

from poverka.bench.automation.connections import Connections, chosen_instruments
from poverka.bench.automation.live_emf import LiveEmf
from poverka.bench.laboratory.editable import AnyEdit
from poverka.bench.laboratory.keeping import Memory, with_blanks_filled
from poverka.bench.points import placing
from poverka.bench.points.measuring import Cell
from poverka.bench.points.simulation import marked
from poverka.bench.questions import Answer, NeedsAnswer
from poverka.bench.session import bookmark
from poverka.bench.session.bookmark import Bookmark
from poverka.bench.session.consequences import consequences
from poverka.bench.session.steps import Step
from poverka.bench.session.worksheet import Worksheet
from poverka.instruments.driver import Driver, Wiring
from poverka.instruments.faults import Stopped
from poverka.instruments.ivtm7 import Climate
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.method.findings import Finding
from poverka.method.point_result import PointResult
from poverka.method.session import Session
from poverka.records import key_paths
from poverka.records.register import Instruments, load_register


class Job:
    def __init__(
        self,
        worksheet: Worksheet,
        overrides: dict[str, str | None] | None = None,
        wiring: Wiring | None = None,
    ) -> None:
        self.worksheet = worksheet
        self.overrides = {} if overrides is None else overrides
        self.connections = Connections(worksheet.workspace, Instruments())
        self.live: LiveEmf | None = None
        self.warnings: list[Problem] = []
        self._wiring = wiring
        self._memory = Memory(worksheet.workspace)
        self._closing = threading.Lock()  # a signal and the ordinary way out may come together

    @property
    def record(self) -> Session:
        return self.worksheet.session

    @property
    def findings(self) -> Sequence[Finding]:
        return self.worksheet.evaluation.rulings

    def require_editable(self) -> None:
        self.worksheet.require_editable()

    def change(self, edit: AnyEdit, source: str = "", typed: str = "") -> None:
        """Asks first if points that are already measured would come to mean something else."""

        def replanned(old: Session) -> Session:
            new = edit(old)
            assert isinstance(new, Session)
            return placing.without_stale_plan(old, new)

        def apply() -> None:
            action = "import" if source else "enter"
            self._learning(
                lambda: self.worksheet.change(replanned, action, source=source, typed=typed)
            )

        self.require_editable()
        new = replanned(self.worksheet.session)
        key_paths.check_consistent(new)
        if facts := consequences(self.worksheet.evaluation, new):
            answers = [Answer(_("Leave it as it was")), Answer(_("Make the change"), apply)]
            raise NeedsAnswer(_("Points are already measured"), facts, answers)
        apply()

    def catch_up_with_register(self) -> None:
        with suppress(Problem):  # read-only, or a damaged register: the home screen reports that
            register = load_register(self.worksheet.workspace)
            self.worksheet.change(
                lambda s: with_blanks_filled(s, register), "enter", undoable=False
            )

    def undo(self) -> None:
        self._learning(self.worksheet.undo)

    def enter_climate(self, climate: Climate) -> None:
        def edit(session: Session) -> Session:
            conditions = replace(
                session.conditions,
                temperature_c=climate.temperature_c,
                humidity_percent=climate.humidity_percent,
            )
            if climate.pressure_mmhg:
                conditions = replace(
                    conditions, pressure_kpa=None, pressure_mmhg=climate.pressure_mmhg
                )
            return marked(replace(session, conditions=conditions), self.connections.climate)

        self.worksheet.change(
            edit,
            "enter",
            source=self.connections.climate.source if self.connections.climate else "",
        )

    def capture_for(
        self, result: PointResult, cell: Cell
    ) -> tuple[Cell, Driver, Callable[[threading.Event], float]]:
        """What F5 takes at this cell: which value, from which instrument, and how to read it."""
        live, receiver, point = self.live, self.connections.receiver, result.point
        if receiver and cell is not Cell.EMF:

            def read(cancelled: threading.Event) -> float:
                receiver.tune(point.frequency_mhz or 0)
                signal_mhz = None if cell is Cell.STRAY else point.frequency_mhz
                value = receiver.read_in(self.record.meter.unit or "", signal_mhz)
                if cancelled.is_set():
                    raise Stopped
                return value

            return cell, receiver, read
        if live and (cell is Cell.EMF or point.emf_mv is None):
            return Cell.EMF, live.voltmeter, live.capture
        raise Problem(_("No instrument is connected for this value."), _("Type it, or press F7."))

    def connect(self, on_reading: Callable[[], None]) -> None:
        """Take up the chosen instruments. A reviewer touches none: somebody may be using them."""
        if self.worksheet.read_only:
            return
        chosen = chosen_instruments(self.worksheet.workspace, self.overrides)
        self.connections = Connections(self.worksheet.workspace, chosen, self._wiring)
        self.live = (
            LiveEmf(self.connections.voltmeter, on_reading) if self.connections.voltmeter else None
        )

    def disconnect(self) -> None:
        """Switch the generator off and free the ports. It may take a few seconds."""
        with self._closing:
            connections, self.connections = (
                self.connections,
                Connections(self.worksheet.workspace, Instruments()),
            )
            if self.live:
                self.live.end()
            self.live = None
            self.warnings += filter(None, [connections.close()])

    def mark_place(self, step: Step | None = None, cursor: tuple[int, int] = (0, 0)) -> None:
        worksheet = self.worksheet
        if not worksheet.read_only:
            entries = len(worksheet.session.log.entries)
            bookmark.leave(
                worksheet.workspace, Bookmark(str(worksheet.path.absolute()), step, cursor, entries)
            )

    def close(self) -> list[Problem]:
        """Generator off, data saved, lock freed. Returns what the operator must still be told."""
        self.disconnect()
        self.worksheet.close()
        return [*self.warnings, *filter(None, [unsaved_warning(self.worksheet)])]

    def _learning(self, act: Callable[[], None]) -> None:
        old = self.worksheet.session
        act()
        if self.worksheet.session is not old and not old.revision:
            with suppress(Problem):  # the session is what matters, and its own save speaks up
                self._memory.learn(old, self.worksheet.session)


def unsaved_warning(worksheet: Worksheet) -> Problem | None:
    if worksheet.unsaved is None:
        return None
    kept = (
        _("The values are kept in {file}.").format(file=worksheet.rescue_copy)
        if worksheet.rescue_copy
        else _("The latest values are only in memory.")
    )
    return Problem(f"{_('NOT SAVED.')} {worksheet.unsaved.cause}", kept, file=worksheet.path)
