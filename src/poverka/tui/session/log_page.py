"""The session's log, newest first."""

from poverka.language import display
from poverka.language.i18n import _
from poverka.language.log import entry_words
from poverka.method.session import Session
from poverka.tui import ink
from poverka.tui.ink import Line
from poverka.tui.text_page import TextPage


def log_page(session: Session) -> TextPage:
    def content(width: int) -> list[Line]:
        lines: list[Line] = []
        last = None
        for entry in reversed(session.log.entries):
            day_and_person = f"{display.day(entry.at.date())}  {entry.by}"
            if day_and_person != last:
                lines.append(ink.rule(width, day_and_person))
            last = day_and_person
            lines += ink.wrapped(
                entry_words(entry), width, lead=(f" {entry.at:%H:%M:%S} ", "muted")
            )
        return lines or ink.wrapped(_("The log is empty."), width, "muted")

    return TextPage(_("Log"), content)
