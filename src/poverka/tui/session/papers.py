"""Issuing the papers from the screen. Over SSH no viewer opens, so the text is shown here."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from poverka.bench.papers.sources import open_source
from poverka.bench.session.worksheet import Worksheet
from poverka.language.i18n import N_, _, language
from poverka.tui import ink
from poverka.tui.forms.rows import Link, Row
from poverka.tui.forms.sheets import Sheet
from poverka.tui.ink import Line
from poverka.tui.page import Host
from poverka.tui.text_page import TextPage

if TYPE_CHECKING:
    from poverka.bench.papers.issuing import Issued

_SINGLE = (
    (N_("Certificate, PDF"), "certificate", ".pdf"),
    (N_("Certificate, DOCX"), "certificate", ".docx"),
    (N_("Table, CSV"), "table", ".csv"),
)


def issue(app: Host, worksheet: Worksheet) -> None:
    from poverka.bench.papers import issuing

    produce(app, lambda: issuing.issue_set(open_source(worksheet), app.workspace, language()))


def produce(app: Host, work: Callable[[], Issued]) -> None:
    def shown(issued: Issued) -> None:
        app.show(TextPage(_("Papers"), partial(_report, issued)))

    app.page.say(_("Preparing the papers…"), "warn")
    app.wait_for(lambda _cancelled: work(), shown)


def menu(app: Host, worksheet: Worksheet) -> Sheet:
    from poverka.bench.papers import issuing
    from poverka.tui.session.registry_sheet import registry_sheet

    def one(kind: str, suffix: str) -> None:
        produce(
            app, lambda: issuing.issue_one(kind, suffix, [open_source(worksheet)], app.workspace)
        )

    def upload() -> None:
        if paths := issuing.registry_gaps(open_source(worksheet).evaluation):
            app.show(registry_sheet(app, worksheet, paths, partial(issue, app, worksheet)))
        else:
            one("arshin", ".xml")

    rows: list[Row] = [
        Link(_("Arshin upload"), upload, hint=_("Missing registry details are asked for first.")),
        *(Link(_(title), partial(one, kind, suffix)) for title, kind, suffix in _SINGLE),
    ]
    return Sheet(_("Papers"), lambda: rows)


def _report(issued: Issued, width: int) -> list[Line]:
    from poverka.documents.text import to_text

    lines = [ink.rule(width, _("Files written"))]
    lines += [line for path in issued.files for line in ink.wrapped(str(path), width, "good")]
    lines += [line for note in issued.notes for line in ink.wrapped(note, width, "warn")]
    for paper in issued.papers:
        lines += [
            [],
            ink.rule(width, _("Preview")),
            *ink.plain_lines(to_text(paper, min(width, 110) - 2)),
        ]
    return lines
