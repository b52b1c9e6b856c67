"""One spell of work on a session: its desk, its instruments, and leaving both safe."""

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress

from msgspec.structs import replace

from poverka.bench import bookmark, edits, point_work
from poverka.bench.bookmark import Bookmark
from poverka.bench.consequences import consequences
from poverka.bench.desk import Desk
from poverka.bench.laboratory import Memory, with_blanks_filled
from poverka.bench.live import LiveEmf
from poverka.bench.measuring import Cell
from poverka.bench.questions import Answer, NeedsAnswer
from poverka.bench.rig import Rig, chosen_instruments, marked
from poverka.bench.steps import Step
from poverka.bench.subjects import AnyEdit
from poverka.instruments.driver import Driver, Wiring
from poverka.instruments.faults import Stopped
from poverka.instruments.ivtm7 import Climate
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.method.findings import Finding
from poverka.method.point_result import PointResult
from poverka.method.session import Session
from poverka.records.register import Instruments, load_register


class Sitting:
    def __init__(
        self,
        desk: Desk,
        overrides: dict[str, str | None] | None = None,
        wiring: Wiring | None = None,
    ) -> None:
        self.desk = desk
        self.overrides = {} if overrides is None else overrides
        self.rig = Rig(desk.workspace, Instruments())
        self.live: LiveEmf | None = None
        self.warnings: list[Problem] = []
        self._wiring = wiring
        self._memory = Memory(desk.workspace)
        self._closing = threading.Lock()  # a signal and the ordinary way out may come together

    @property
    def record(self) -> Session:
        return self.desk.session

    @property
    def findings(self) -> Sequence[Finding]:
        return self.desk.evaluation.rulings

    def require_editable(self) -> None:
        self.desk.require_editable()

    def change(self, edit: AnyEdit, source: str = "", typed: str = "") -> None:
        """Asks first if points that are already measured would come to mean something else."""

        def replanned(old: Session) -> Session:
            new = edit(old)
            assert isinstance(new, Session)
            return point_work.without_stale_plan(old, new)

        def apply() -> None:
            action = "import" if source else "enter"
            self._learning(lambda: self.desk.change(replanned, action, source=source, typed=typed))

        self.require_editable()
        new = replanned(self.desk.session)
        edits.check_consistent(new)
        if facts := consequences(self.desk.evaluation, new):
            answers = [Answer(_("Leave it as it was")), Answer(_("Make the change"), apply)]
            raise NeedsAnswer(_("Points are already measured"), facts, answers)
        apply()

    def catch_up_with_register(self) -> None:
        with suppress(Problem):  # read-only, or a damaged register: the home screen reports that
            register = load_register(self.desk.workspace)
            self.desk.change(lambda s: with_blanks_filled(s, register), "enter", undoable=False)

    def undo(self) -> None:
        self._learning(self.desk.undo)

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
            return marked(replace(session, conditions=conditions), self.rig.climate)

        self.desk.change(edit, "enter", source=self.rig.climate.source if self.rig.climate else "")

    def capture_for(
        self, result: PointResult, cell: Cell
    ) -> tuple[Cell, Driver, Callable[[threading.Event], float]]:
        """What F5 takes at this cell: which value, from which instrument, and how to read it."""
        live, receiver, point = self.live, self.rig.receiver, result.point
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
        if self.desk.read_only:
            return
        chosen = chosen_instruments(self.desk.workspace, self.overrides)
        self.rig = Rig(self.desk.workspace, chosen, self._wiring)
        self.live = LiveEmf(self.rig.voltmeter, on_reading) if self.rig.voltmeter else None

    def disconnect(self) -> None:
        """Switch the generator off and free the ports. It may take a few seconds."""
        with self._closing:
            rig, self.rig = self.rig, Rig(self.desk.workspace, Instruments())
            if self.live:
                self.live.end()
            self.live = None
            self.warnings += filter(None, [rig.close()])

    def mark_place(self, step: Step | None = None, cursor: tuple[int, int] = (0, 0)) -> None:
        desk = self.desk
        if not desk.read_only:
            entries = len(desk.session.log.entries)
            bookmark.leave(
                desk.workspace, Bookmark(str(desk.path.absolute()), step, cursor, entries)
            )

    def close(self) -> list[Problem]:
        """Generator off, data saved, lock freed. Returns what the operator must still be told."""
        self.disconnect()
        self.desk.close()
        return [*self.warnings, *filter(None, [unsaved_warning(self.desk)])]

    def _learning(self, act: Callable[[], None]) -> None:
        old = self.desk.session
        act()
        if self.desk.session is not old and not old.revision:
            with suppress(Problem):  # the session is what matters, and its own save speaks up
                self._memory.learn(old, self.desk.session)


def unsaved_warning(desk: Desk) -> Problem | None:
    if desk.unsaved is None:
        return None
    kept = (
        _("The values are kept in {file}.").format(file=desk.rescue_copy)
        if desk.rescue_copy
        else _("The latest values are only in memory.")
    )
    return Problem(f"{_('NOT SAVED.')} {desk.unsaved.cause}", kept, file=desk.path)
