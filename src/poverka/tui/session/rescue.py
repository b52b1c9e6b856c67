"""What to do when the session cannot be saved where it is."""

from collections.abc import Callable
from pathlib import Path

from poverka.bench.desk import Desk
from poverka.bench.sitting import unsaved_warning
from poverka.language.i18n import _
from poverka.records.atomic import free_name
from poverka.records.session_file import ChangedOutside
from poverka.records.text_file import typed_path
from poverka.tui.app import PoverkaApp
from poverka.tui.forms.rows import Entry, Link, Row, Text
from poverka.tui.forms.sheets import Sheet


def rescue_page(app: PoverkaApp, desk: Desk) -> Sheet:
    conflict = isinstance(desk.unsaved, ChangedOutside)
    elsewhere = free_name((desk.path.parent if conflict else Path.home()) / desk.path.name)

    def attempt(act: Callable[[], None]) -> None:
        act()
        if desk.unsaved:
            raise desk.unsaved
        app.back()
        app.page.say(_("The session is in {file}.").format(file=desk.path))

    def rows() -> list[Row]:
        found: list[Row] = [
            Text(str(unsaved_warning(desk) or ""), "warn"),
            Text(""),
            Entry(
                _("Save it as"),
                "",
                lambda text: attempt(lambda: desk.save_as(typed_path(text))),
                suggestion=str(elsewhere),
                hint=_("A file or a folder. The work goes on there."),
            ),
            Link(_("Try the same place again"), lambda: attempt(desk.save)),
        ]
        if conflict and desk.rescue_copy:
            hint = _("Your version stays in the rescue copy.")
            found.append(Link(_("Load the changed file"), lambda: attempt(desk.reload), hint=hint))
        if not desk.rescue_copy:
            found.append(Link(_("Quit and lose the unsaved values"), app.exit))
        return found

    return Sheet(_("The session is not saved"), rows)
