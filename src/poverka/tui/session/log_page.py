"""The session's log, newest first."""

import re

from poverka.language import display
from poverka.language.i18n import N_, _
from poverka.language.labels import has_label, label, yes_no
from poverka.method.session import Entry, Session
from poverka.tui import ink
from poverka.tui.ink import Line
from poverka.tui.text_page import TextPage

_ACTIONS = {
    "create": N_("started"),
    "enter": N_("entered"),
    "correct": N_("corrected"),
    "undo": N_("undone"),
    "plan": N_("planned"),
    "place": N_("set up"),
    "rearrange": N_("set-up changed"),
    "add": N_("added"),
    "move": N_("moved"),
    "measure_again": N_("cleared to measure again"),
    "withdraw": N_("withdrawn"),
    "sweep": N_("swept"),
    "import": N_("imported"),
    "finish": N_("finished"),
    "amend": N_("amended"),
    "amend_broken_seal": N_("amended with a broken seal"),
}


def log_page(session: Session) -> TextPage:
    def content(width: int) -> list[Line]:
        lines: list[Line] = []
        last = None
        for entry in reversed(session.log.entries):
            if last != (last := f"{display.day(entry.at.date())}  {entry.by}"):
                lines.append(ink.rule(width, last))
            lines += ink.wrapped(_words(entry), width, lead=(f" {entry.at:%H:%M:%S} ", "muted"))
        return lines or ink.wrapped(_("The log is empty."), width, "muted")

    return TextPage(_("Log"), content)


def _words(entry: Entry) -> str:
    old, new = (_value(text) for text in (entry.old, entry.new))
    change = f"{old} → {new or '—'}" if old else new
    parts = (
        _(_ACTIONS.get(entry.action, entry.action)),
        entry.field and f"{_field(entry.field)}: {change}".removesuffix(": "),
        entry.source and f"[{entry.source}]",
        entry.reason and f"({entry.reason})",
    )
    return "  ".join(filter(None, parts))


def _field(field: str) -> str:
    """`points[I, 0.08].stray` as "Stray field [I, 0.08]"."""
    item = re.search(r"\[.*\]", field)
    key = field.replace(item[0], "") if item else field
    return f"{label(key) if has_label(key) else key} {item[0] if item else ''}".strip()


def _value(text: str) -> str:
    return {"true": yes_no(True), "false": yes_no(False)}.get(text, text)
