"""The measuring step: five values and five Enters a point."""

import re

from textual import events
from textual.containers import Horizontal, Vertical
from textual.widget import Widget

from poverka.bench import measuring
from poverka.bench.live import Advice
from poverka.bench.measuring import Cell, Spot
from poverka.bench.sitting import Sitting
from poverka.bench.steps import Step
from poverka.instruments.driver import Driver
from poverka.language import display
from poverka.language.findings import describe, sentence
from poverka.language.i18n import _
from poverka.language.labels import placement_text
from poverka.language.problem import Problem
from poverka.method import target
from poverka.method.findings import Effect, Finding, Kind
from poverka.method.point_result import PointResult
from poverka.tui import ink
from poverka.tui.ink import Line
from poverka.tui.keys import QUIT_KEYS, Action, Press
from poverka.tui.session import gauge, point_panel, side_pane
from poverka.tui.session.point_list import PointList
from poverka.tui.session.step_page import StepPage
from poverka.tui.session.sweep_control import SweepControl
from poverka.tui.widgets.editor import Editor

_JUMP = 10


class MeasurePage(StepPage):
    step = Step.MEASURE
    DEFAULT_CSS = """
    MeasurePage #upper { height: 1fr; }
    MeasurePage #table { width: 2fr; min-width: 80; height: 100%; }
    MeasurePage #gauge { height: 4; display: none; }
    MeasurePage #panel { height: 6; }
    """

    def __init__(self, sitting: Sitting) -> None:
        super().__init__(sitting)
        self.sweep: SweepControl | None = None
        self._spot = Spot(0, Cell.STRAY)
        self._editor = Editor()
        self._doubted: tuple[Spot, str] | None = None
        self._captured: tuple[str, Driver] | None = None
        self._was_overloaded = False
        self._list = PointList(sitting.desk)
        self._gauge = self.lines(self._paint_gauge, "gauge")
        self._side = side_pane.SidePane(self.lines(self._paint_budget))

    @property
    def spot(self) -> Spot:
        """Always on a real point, and never past its first empty reading."""
        points = self.desk.session.points
        index = max(0, min(self._spot.point, len(points) - 1))
        last = Cell.FIRST + len(points[index].readings) if points else 0
        return Spot(index, Cell(min(self._spot.cell, last)))

    @property
    def result(self) -> PointResult | None:
        points = self.desk.evaluation.points
        return points[self.spot.point] if points else None

    @property
    def place(self) -> tuple[int, int]:
        return self.spot.point, int(self.spot.cell)

    @place.setter
    def place(self, cursor: tuple[int, int]) -> None:
        self._spot = Spot(cursor[0], Cell(cursor[1] % len(Cell)))

    def arrive(self, finding: Finding | None = None) -> None:
        measuring.plan(self.desk)
        self._spot = measuring.spot_to_mend(self.desk.evaluation, finding)

    def body(self) -> Widget:
        table = self.lines(lambda w, h: self._list.paint(self.spot.point, w, h), "table")
        upper = Horizontal(table, self._side, id="upper")
        return Vertical(upper, self._gauge, self.lines(self._paint_panel, "panel"), id="body")

    def on_mount(self) -> None:
        self.call_after_refresh(self._list.look_up_last_time, self.host)

    def on_resize(self, event: events.Resize) -> None:
        self._side.display = event.size.width >= side_pane.FROM_WIDTH

    def redraw(self) -> None:
        self._gauge.display = self.sitting.live is not None
        self._side.follow(self.desk.evaluation, self.host.palette)
        super().redraw()

    # Keys

    def actions(self) -> list[Action]:
        if self.sweep is None:
            return super().actions()
        stop = Action(("escape", "f6", "space"), _("Stop the sweep"), self.sweep.stop)
        return [stop, Action(QUIT_KEYS, _("Quit"), self.host.leave)]

    def step_actions(self) -> list[Action]:
        actions = [Action(("f4",), _("Point"), self._open_menu)]
        if not self.desk.read_only:
            actions.append(Action(("f5",), _("Capture"), self._capture))
            actions.append(Action(("f6",), _("Sweep"), self._start_sweep))
        return actions

    def settle(self) -> None:
        if self._editor.text:
            raise Problem(_("The value is not entered yet."), _("Enter accepts it; Esc drops it."))
        self._editor.clear()

    def escape(self) -> None:
        if self._editor.editing:
            self._editor.clear()
        else:
            super().escape()

    def undo(self) -> None:
        if self._editor.editing:
            self._editor.clear()
            return
        before = self.desk.session
        super().undo()
        self._spot = measuring.changed_spot(before, self.desk.session) or self._spot

    def take(self, key: Press) -> None:
        result, sweep = self.result, self.sweep
        if sweep and sweep.waits_for_hands and key.name == "enter":
            sweep.carry_on()
        elif result is None or (sweep and not sweep.asked):
            return
        elif key.name == "enter":
            self._enter(result)
        elif sweep or not self._navigate(key):
            self.desk.require_editable()
            self._editor.press(key, point_panel.stored_text(result, self.spot.cell))

    def paste(self, text: str) -> None:
        """Several values, as lines or with tabs, are spread over the fields."""
        values = [value.strip() for value in re.split(r"[\r\n\t;]+", text) if value.strip()]
        if not values or self.result is None or (self.sweep and not self.sweep.asked):
            return
        self.desk.require_editable()
        if len(values) == 1:
            self._editor.insert(values[0])
            return
        self.settle()
        index, first = self.spot
        if first + len(values) > len(Cell):
            cause = _("There are more values than fields left in this point.")
            raise Problem(cause, _("For a whole table, use F4, then “Import”."))
        for offset, value in enumerate(values):
            self._spot, self._doubted = Spot(index, Cell(first + offset)), None
            self._editor.insert(value)
            self._enter(self.desk.evaluation.points[index])

    def _navigate(self, key: Press) -> bool:
        (index, cell), count = self.spot, len(self.desk.session.points)
        rows = {"up": -1, "down": 1, "pageup": -_JUMP, "pagedown": _JUMP}
        if not self._editor.editing:
            rows |= {"home": -count, "end": count}
            if key.name in ("left", "right"):
                moved = cell + (1 if key.name == "right" else -1)
                self._spot = Spot(index, Cell(max(0, min(moved, Cell.THIRD))))
                return True
        if key.name in rows:
            self.settle()
            self._go_to_point(max(0, min(index + rows[key.name], count - 1)), cell)
        return key.name in rows

    def _go_to_point(self, index: int, cell: Cell = Cell.STRAY) -> None:
        points = self.desk.session.points
        gap = measuring.first_gap(points[index]) if index < len(points) else None
        self._spot = Spot(index, cell if gap is None else gap)

    def _enter(self, result: PointResult) -> None:
        spot, text = self.spot, self._editor.text
        if text is None:
            if measuring.value_in(result.point, spot.cell) is not None:
                self._advance(spot, entered=False)
            return
        value = measuring.parse_value(self.desk.session, spot.cell, text)
        if (doubt := measuring.doubt(result, spot.cell, value)) and self._doubted != (spot, text):
            self._doubted = spot, text
            raise Problem(doubt, _("Correct it, or press Enter again to keep it."))
        instrument = self._captured[1] if self._captured and self._captured[0] == text else None
        measuring.enter(self.desk, spot, value, instrument)
        self._editor.clear()
        self._doubted = self._captured = None
        self._advance(spot, entered=True)
        self._tell_of(result, self.desk.evaluation.points[spot.point])

    def _advance(self, spot: Spot, *, entered: bool) -> None:
        gap = measuring.next_gap(self.desk.session, spot.point)
        if self.sweep:
            self.sweep.asked = gap if gap and gap.point == spot.point and spot.cell else None
            self._spot = self.sweep.asked or spot
        elif gap:
            self._spot = gap
            if gap.point != spot.point and self._wants_rearranging():
                self.app.bell()
        elif not entered:
            self.go_to(Step.RESULT)

    def _tell_of(self, before: PointResult, after: PointResult) -> None:
        """What the value has brought to light, since the cursor may have left the point."""
        known = {(f.kind, f.key) for f in (*before.rulings, *before.advice)}
        for finding in (*after.rulings, *after.advice):
            serious = finding.level != "warns" or finding.kind in (Kind.SPREAD, Kind.OVERLOAD)
            if serious and (finding.kind, finding.key) not in known:
                self.complain(describe(finding))
                return

    def _open_menu(self) -> None:
        from poverka.tui.session.point_menu import PointMenu

        self.settle()
        if self.result:
            self.host.show(PointMenu(self.sitting, self.spot.point, self._go_to_point))

    def _capture(self) -> None:
        if (result := self.result) is None:
            return
        cell, instrument, read = self.sitting.capture_for(result, self.spot.cell)
        self._editor.clear()
        self._spot = Spot(self.spot.point, cell)

        def taken(value: float) -> None:
            self._editor.insert(display.plain(value))
            self._captured, self._doubted = (display.plain(value), instrument), None
            self._enter(result)

        self.say(_("Waiting for a fresh, settled value… Esc cancels."), "warn")
        self.host.wait_for(read, taken)

    def _start_sweep(self) -> None:
        def move_to(spot: Spot) -> None:
            self._spot = spot

        def ended() -> None:
            self.sweep = None
            self._editor.clear()
            self.arrive()

        self.settle()
        self.sweep = SweepControl(self.host, self.sitting, move_to)
        self.sweep.start(ended)

    # Drawing

    def hint(self, width: int) -> list[Line]:
        result = self.result
        if result is None:
            return ink.wrapped(
                _("There are no points until the meter has sub-bands."), width, "warn"
            )
        found = [f for f in (*result.rulings, *result.advice) if f.effect is not Effect.BLOCKS_FIT]
        found.sort(key=lambda finding: finding.level == "warns")
        styles = ink.LEVEL_STYLES
        lines = [line for f in found for line in ink.wrapped(sentence(f), width, styles[f.level])]
        if not (self.sweep or self.desk.read_only):
            done = measuring.next_gap(self.desk.session, self.spot.point) is None
            usage = (
                _("Every point is measured. Enter or F3 shows the result.")
                if done
                else _(
                    "Enter accepts. Arrows choose a value to correct. F4: frequency, antenna, more."
                )
            )
            lines += ink.wrapped(usage, width, "good" if done else "muted")
        return lines[:3]

    def _wants_rearranging(self) -> bool:
        blank = self.result is not None and self.result.point.blank
        return blank and measuring.needs_rearranging(self.desk.evaluation, self.spot.point)

    def _paint_panel(self, width: int, _height: int) -> list[Line]:
        result, cell, sweep = self.result, self.spot.cell, self.sweep
        if result is None:
            return []
        placement = placement_text(result)
        title = ink.rule(width, placement)
        task = (point_panel.instruction(result, cell), "")
        if sweep.waits_for_hands if sweep else self._wants_rearranging():
            title = ink.on(
                ink.fit([(f" {_('Change the set-up:')} {placement}", "")], width), "alarm"
            )
        if sweep and sweep.waits_for_hands:
            task = (_("The generator is off. Make the change, then press Enter."), "warn")
        elif sweep and sweep.asked:
            task = (point_panel.request(result, cell), "warn")
        elif sweep:
            task = (sweep.status(), "accent")
        elif self.desk.read_only:
            task = (_("Arrows choose a point. F4 shows its plot and budget."), "muted")
        elif result.point.complete:
            task = (_("This point is measured. To correct a value, type over it."), "muted")
        typing = not self.desk.read_only and (sweep is None or sweep.asked is not None)
        live = measuring.preview(result, cell, self._editor.text or "", self.desk.session)
        return [
            title,
            *[*ink.wrapped(task[0], width, task[1]), []][:2],
            point_panel.values_line(result, cell if typing else None, self._editor, width),
            *point_panel.figure_lines(live),
        ]

    def _paint_gauge(self, width: int, _height: int) -> list[Line]:
        if (live := self.sitting.live) is None:
            return []
        aim = target.target_of(self.result) if self.result else None
        overloaded = aim is not None and live.glance.advice(aim) is Advice.OVERLOAD
        if overloaded and not self._was_overloaded:
            self.app.bell()
        self._was_overloaded = overloaded
        off = self.spot.cell is Cell.STRAY and abs(live.glance.emf_mv or 0) < 0.1
        return gauge.gauge_lines(live.glance, aim, width, advise=not (self.sweep or off))

    def _paint_budget(self, width: int, _height: int) -> list[Line]:
        return point_panel.budget_lines(self.result, width) if self.result else []
