"""What stands at the top of every page: whether the session is saved, and standing warnings."""

from collections.abc import Iterable

from poverka.bench.job import Job, unsaved_warning
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.tui import ink
from poverka.tui.ink import Line


def status(job: Job | None) -> Line:
    if job is None:
        return []
    worksheet = job.worksheet
    if worksheet.unsaved:
        return [(f" {_('NOT SAVED')} ", "alarm")]
    if worksheet.is_old_revision:
        return [(f" {_('old revision')} ", "alarm")]
    if worksheet.read_only:
        return [(f"{_('read-only')} ", "warn")]
    saved = (
        _("saved {time}").format(time=f"{worksheet.saved_at:%H:%M:%S}")
        if worksheet.saved_at
        else ""
    )
    return [(f"{saved} ", "muted")]


def alerts(job: Job | None, left_over: Iterable[Problem], width: int) -> list[Line]:
    """Faults too serious to go away by themselves."""
    texts = [str(problem) for problem in (*left_over, *(job.warnings if job else ()))]
    if warning := job and unsaved_warning(job.worksheet):
        texts.append(f"{warning.cause} {_('F9: save elsewhere.')}")
    lines = (line for text in texts for line in ink.wrapped(text, width))
    return [ink.on(ink.fit(line, width), "alarm") for line in lines]
