"""What stands at the top of every page: whether the session is saved, and standing warnings."""

from collections.abc import Iterable

from poverka.bench.sitting import Sitting, unsaved_warning
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.tui import ink
from poverka.tui.ink import Line


def status(sitting: Sitting | None) -> Line:
    if sitting is None:
        return []
    desk = sitting.desk
    if desk.unsaved:
        return [(f" {_('NOT SAVED')} ", "alarm")]
    if desk.is_old_revision:
        return [(f" {_('old revision')} ", "alarm")]
    if desk.read_only:
        return [(f"{_('read-only')} ", "warn")]
    saved = _("saved {time}").format(time=f"{desk.saved_at:%H:%M:%S}") if desk.saved_at else ""
    return [(f"{saved} ", "muted")]


def alerts(sitting: Sitting | None, left_over: Iterable[Problem], width: int) -> list[Line]:
    """Faults too serious to go away by themselves."""
    texts = [str(problem) for problem in (*left_over, *(sitting.warnings if sitting else ()))]
    if warning := sitting and unsaved_warning(sitting.desk):
        texts.append(f"{warning.cause} {_('F9: save elsewhere.')}")
    lines = (line for text in texts for line in ink.wrapped(text, width))
    return [ink.on(ink.fit(line, width), "alarm") for line in lines]
