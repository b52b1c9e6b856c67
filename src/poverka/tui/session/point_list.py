"""The table of points as it scrolls on the measuring step, with last time's errors."""

from poverka.bench.session.worksheet import Worksheet
from poverka.method import history
from poverka.method.history import Place
from poverka.method.point_result import PointResult
from poverka.tui import ink, points_table
from poverka.tui.ink import Line
from poverka.tui.page import Host


class PointList:
    def __init__(self, worksheet: Worksheet) -> None:
        self._worksheet = worksheet
        self._top = 0
        self._last_time: dict[Place, PointResult] = {}

    def look_up_last_time(self, app: Host) -> None:
        session, workspace = self._worksheet.session, self._worksheet.workspace

        def work() -> dict[Place, PointResult]:
            import numpy  # noqa: F401 - now, so that the first finished point does not wait for it

            from poverka.bench.archive.search import Archive

            last = Archive(workspace).last_time(session)
            return history.valid_by_place(last) if last else {}

        app.background(work, lambda found: setattr(self, "_last_time", found))

    def paint(self, current: int, width: int, height: int) -> list[Line]:
        evaluation, room = self._worksheet.evaluation, height - 1
        layout = points_table.layout_for(evaluation, width, last_time=bool(self._last_time))
        count = len(evaluation.points)
        # Half a screen at a time: scrolling by one line would resend the table for each point.
        if not self._top <= current < self._top + room:
            self._top = current - room // 3
        self._top = max(0, min(self._top, count - room))
        places = history.places(evaluation) if self._last_time else []
        position = f"{current + 1}/{count} " if count > room else ""
        lines = [ink.spread(points_table.header(layout), [(position, "muted")], width)]
        for index in range(self._top, min(self._top + room, count)):
            result = evaluation.points[index]
            last = self._last_time.get(places[index]) if places else None
            row = points_table.row(result, layout, history.error_in(last, result.error_unit))
            if index == current:
                lines.append(ink.on(ink.fit([("▸ ", "accent"), *row], width), "selected"))
            else:
                lines.append([("  ", ""), *row])
        return lines
