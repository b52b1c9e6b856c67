"""One meter over the years: its errors laid over each other, and their drift."""

from textual.containers import Vertical
from textual.widget import Widget

from poverka.language import display
from poverka.language.error_plot import error_plot
from poverka.language.i18n import _
from poverka.language.labels import meter_title
from poverka.language.problem import Problem
from poverka.method.history import History
from poverka.tui import ink
from poverka.tui.archive.reports import history_lines, history_warning
from poverka.tui.ink import Line
from poverka.tui.keys import Action
from poverka.tui.text_page import TextPage
from poverka.tui.widgets.chart import EARLIER_MARKERS, Chart

_BOTH_FROM_HEIGHT = 34


class HistoryPage(TextPage):
    def __init__(self, history: History, damage: str) -> None:
        if not history.verifications:
            raise Problem(
                _("This meter has no finished verification with measurements yet."), damage
            )
        title = f"{_('History')}: {meter_title(history.verifications[-1].session.meter)}"
        super().__init__(title, lambda width: history_lines(history, width))
        self._history, self._damage = history, damage
        self._chart = Chart()
        self._table = self.lines(self.paint)
        self._plot_only = False

    def body(self) -> Widget:
        newest_first = self._history.verifications[::-1]
        unit = self._history.trends[0].latest.error_unit
        plots = [plot for evaluation in newest_first if (plot := error_plot(evaluation, unit))]
        self._chart.show(plots, self.host.palette)
        self._table.styles.height = "1fr"
        return Vertical(self._table, self._chart, id="body")

    def own_actions(self) -> list[Action]:
        title = _("Table") if self._plot_only else _("Plot")
        return [Action(("f3",), title, lambda: setattr(self, "_plot_only", not self._plot_only))]

    def redraw(self) -> None:
        self._table.display = not self._plot_only
        self._chart.display = self._plot_only or self.app.size.height >= _BOTH_FROM_HEIGHT
        super().redraw()

    def hint(self, width: int) -> list[Line]:
        days = [display.day(e.session.verification.date) for e in self._history.verifications[::-1]]
        legend = "  ".join(
            f"{m}\u00a0{day}" for m, day in zip("●" + EARLIER_MARKERS, days, strict=False)
        )
        lines = ink.wrapped(history_warning(self._history), width, "bad")
        lines += ink.wrapped(self._damage, width, "warn")
        lines += ink.wrapped(legend, width, "muted") if self._chart.display else []
        return [*lines, *([] if self._plot_only else super().hint(width))][:3]
