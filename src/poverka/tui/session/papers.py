"""Issuing the papers from the screen. Over SSH no viewer opens, so the text is shown here."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from poverka.bench import sealing
from poverka.bench.desk import Desk
from poverka.bench.subjects import Scratch
from poverka.language.i18n import N_, _, language
from poverka.language.labels import term
from poverka.language.problem import Problem
from poverka.method.record import KeyPath
from poverka.tui import ink
from poverka.tui.app import PoverkaApp
from poverka.tui.forms.fields import Fields
from poverka.tui.forms.rows import Link, Row, Text
from poverka.tui.forms.sheets import Sheet
from poverka.tui.ink import Line
from poverka.tui.text_page import TextPage

if TYPE_CHECKING:
    from poverka.bench.paperwork import Issued

_SINGLE = (
    (N_("Certificate, PDF"), "certificate", ".pdf"),
    (N_("Certificate, DOCX"), "certificate", ".docx"),
    (N_("Table, CSV"), "table", ".csv"),
)


def issue(app: PoverkaApp, desk: Desk) -> None:
    from poverka.bench import paperwork

    source = paperwork.Source(desk.path, desk.evaluation)
    produce(app, lambda: paperwork.issue_set(source, app.workspace, language()))


def produce(app: PoverkaApp, work: Callable[[], Issued]) -> None:
    def shown(issued: Issued) -> None:
        app.show(TextPage(_("Papers"), partial(_report, issued)))

    app.page.say(_("Preparing the papers…"), "warn")
    app.wait_for(lambda _cancelled: work(), shown)


def menu(app: PoverkaApp, desk: Desk) -> Sheet:
    from poverka.bench import paperwork

    def one(kind: str, suffix: str) -> None:
        source = paperwork.Source(desk.path, desk.evaluation)
        produce(app, lambda: paperwork.issue_one(kind, suffix, [source], app.workspace))

    def upload() -> None:
        if paths := paperwork.registry_gaps(desk.evaluation):
            app.show(_registry_sheet(app, desk, paths, partial(one, "arshin", ".xml")))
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


def _registry_sheet(
    app: PoverkaApp, desk: Desk, paths: list[KeyPath], then: Callable[[], None]
) -> Sheet:
    from poverka.documents import arshin

    scratch = Scratch(desk.session)

    def gaps() -> dict[KeyPath, Problem]:
        return dict(arshin.gaps(scratch.record, desk.evaluation.verdict))

    def save() -> None:
        for problem in gaps().values():
            raise problem
        sealing.fill_in_registry_details(desk, scratch.record)
        app.back()
        then()

    def rows() -> list[Row]:
        open_gaps = gaps()
        found: list[Row] = [Text(_("The registry needs these. Saving them makes a new revision."))]
        for path in dict.fromkeys((*paths, *open_gaps)):
            row = _row_for(Fields(scratch, path[:-1]), str(path[-1]))
            if problem := open_gaps.get(path):
                row.wanted, row.hint = True, f"{problem.cause} {problem.remedy}"
            found.append(row)
            if path == ("meter", "registry_number"):
                found.append(Fields(scratch, ("meter",)).yes_no("before_1993"))
        return [*found, Link(_("Save and write the upload"), save)]

    return Sheet(_("Arshin upload"), rows)


def _row_for(fields: Fields, key: str) -> Row:
    if key == "kind":
        return fields.choice(key, {kind: term(kind) for kind in ("periodic", "primary")})
    if fields.base == ("conditions",):
        return fields.number(key)
    if key == "date":
        return fields.day(key)
    row = fields.whole(key) if key == "interval_months" else fields.text(key)
    if fields.base[0] == "equipment":
        row.label += f" ({fields.get('type')})"
    return row
