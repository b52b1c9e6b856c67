"""Issuing the papers from the screen. Over SSH no viewer opens, so the text is shown here."""

from collections.abc import Callable
from functools import partial

from poverka.bench.papers import delivery, issuing
from poverka.bench.papers.issuing import Issued
from poverka.bench.papers.rendering import Press
from poverka.bench.papers.sources import open_source
from poverka.bench.session.worksheet import Worksheet
from poverka.documents import outcome
from poverka.documents.kinds import Paper
from poverka.documents.registries import gaps
from poverka.documents.text import to_text
from poverka.language.i18n import N_, _, language
from poverka.tui import ink
from poverka.tui.forms.rows import Link, Row
from poverka.tui.forms.sheets import Sheet
from poverka.tui.ink import Line
from poverka.tui.keys import Action
from poverka.tui.page import Host
from poverka.tui.session.registry_sheet import registry_sheet
from poverka.tui.text_page import TextPage

_SINGLE = (
    (N_("Certificate"), Paper.CERTIFICATE, (".pdf", ".docx")),
    (N_("Entry for the meter's passport"), Paper.PASSPORT, (".pdf",)),
    (N_("Notice of unsuitability"), Paper.NOTICE, (".pdf", ".docx")),
    (N_("Measured factors or corrections"), Paper.FACTORS, (".pdf", ".docx", ".xlsx", ".csv")),
    (N_("Table"), Paper.TABLE, (".csv",)),
)


def press_of(app: Host, *, attach_protocols: bool = False) -> Press:
    return Press(app.workspace, language(), attach_protocols)


def issue(app: Host, worksheet: Worksheet) -> None:
    produce(app, lambda: issuing.issue_set(open_source(worksheet), press_of(app)))


def produce(app: Host, work: Callable[[], Issued], *, in_place: bool = False) -> None:
    def shown(issued: Issued) -> None:
        def printed(_nothing: None) -> None:
            app.page.say(_("Sent to the printer."))

        pdfs = delivery.printable_files(issued.files)
        run = partial(app.wait_for, lambda _cancelled: delivery.print_files(pdfs), printed)
        actions = [Action(("f5",), _("Print"), run)] if pdfs else []
        (app.swap if in_place else app.show)(
            TextPage(_("Papers"), partial(_report, issued), actions)
        )

    app.page.say(_("Preparing the papers…"), "warn")
    app.wait_for(lambda _cancelled: work(), shown)


def menu(app: Host, worksheet: Worksheet) -> Sheet:
    """Only what the outcome allows."""
    evaluation = open_source(worksheet).evaluation

    def one(kind: Paper, suffix: str, *, attach: bool = False) -> None:
        press = press_of(app, attach_protocols=attach)
        produce(app, lambda: issuing.issue_one(kind, suffix, [open_source(worksheet)], press))

    def upload(*, attach: bool) -> None:
        now = worksheet.evaluation
        if paths := [gap.path for gap in gaps.gaps_in(now.session, now.verdict)]:
            app.show(registry_sheet(app, worksheet, paths, partial(issue, app, worksheet)))
        else:
            one(Paper.ARSHIN, ".xml", attach=attach)

    hint, rows = _("Missing registry details are asked for first."), list[Row]()
    if not outcome.refusal(Paper.ARSHIN, evaluation):
        rows.append(Link(_("Arshin upload"), partial(upload, attach=False), hint=hint))
        if evaluation.scope.extent == "full":
            rows.append(
                Link(_("Arshin upload, with the protocol"), partial(upload, attach=True), hint=hint)
            )
    rows += [
        Link(f"{_(title)}, {suffix[1:].upper()}", partial(one, kind, suffix))
        for title, kind, suffixes in _SINGLE
        for suffix in suffixes
        if not outcome.refusal(kind, evaluation)
    ]
    return Sheet(_("Papers"), lambda: rows)


def _report(issued: Issued, width: int) -> list[Line]:
    lines = [ink.rule(width, _("Files written") if issued.files else _("No file was written"))]
    lines += [line for path in issued.files for line in ink.wrapped(str(path), width, "good")]
    lines += [line for note in issued.notes for line in ink.wrapped(note, width, "warn")]
    if command := delivery.fetching_command(issued.files):
        lines.append(ink.rule(width, _("To fetch them, run this on your own computer")))
        # Unindented and cut anywhere, so that the pieces join up again when they are copied.
        lines += [[(command[at : at + width], "")] for at in range(0, len(command), width)]
    for paper in issued.papers:
        text = to_text(paper, min(width, 110) - 2)
        lines += [[], ink.rule(width, _("Preview")), *ink.plain_lines(text)]
    return lines
