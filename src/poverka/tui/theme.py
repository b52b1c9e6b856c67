"""Themes are TOML files of named styles. A laboratory adds its own in the workspace's themes/."""

import os
from functools import cache
from pathlib import Path

from rich.errors import StyleSyntaxError
from rich.style import Style

from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.method.record import Record
from poverka.records.text_file import toml_files
from poverka.records.toml_reader import read_record
from poverka.records.workspace import Workspace

_PACKAGE = Path(__file__).parent.parent
# Inside the wheel, or at the top of a checkout.
_SHIPPED = _PACKAGE / "themes" if (_PACKAGE / "themes").is_dir() else _PACKAGE.parents[1] / "themes"
_PLAIN = "16-colour"


class Styles(Record, frozen=True):
    text: str = "default on default"
    muted: str = ""
    accent: str = "bold"
    good: str = "green"
    bad: str = "bold red"
    warn: str = "yellow"
    bar: str = ""
    field: str = "underline"
    selected: str = "bold"
    alarm: str = "bold reverse"


class ThemeFile(Record, frozen=True):
    format: int
    styles: Styles = Styles()


class Palette:
    def __init__(self, styles: Styles) -> None:
        self._named = {
            name: Style.parse(getattr(styles, name)) for name in styles.__struct_fields__
        }
        self._named |= {"strong": Style(bold=True), "cursor": Style(reverse=True)}
        self._mixed: dict[str, Style] = {}

    def style(self, names: str) -> Style:
        if names not in self._mixed:
            self._mixed[names] = Style.chain(*(self._named[n] for n in ("text", *names.split())))
        return self._mixed[names]

    def foreground(self, names: str) -> Style:
        """For the shell, where the background is the terminal's own."""
        return Style.chain(Style(), *(self._named[name] for name in names.split()))


def theme_files(workspace: Workspace) -> dict[str, Path]:
    folders = (_SHIPPED, workspace.themes)
    return {path.stem: path for folder in folders for path in toml_files(folder)}


def is_plain_terminal() -> bool:
    return os.environ.get("TERM", "").startswith(("linux", "vt", "ansi"))


def load_palette(workspace: Workspace, name: str = "") -> Palette:
    if os.environ.get("NO_COLOR") or (is_plain_terminal() and not name):
        name = _PLAIN
    files = theme_files(workspace)
    if (path := files.get(name or "dark")) is None:
        cause = _("There is no theme “{name}”.").format(name=name)
        raise Problem(cause, _("It must be one of: {values}.").format(values=", ".join(files)))
    try:
        return Palette(read_record(path, ThemeFile, 1).styles)
    except StyleSyntaxError as error:
        cause = _("A style cannot be read: {error}.").format(error=error)
        raise Problem(cause, _('Write it as "bold #ff8800 on black".'), file=path) from None


@cache
def shell_palette() -> Palette:
    return Palette(read_record(_SHIPPED / f"{_PLAIN}.toml", ThemeFile, 1).styles)
