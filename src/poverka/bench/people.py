"""Who is working. That belongs to the login; the laboratory only lists its verifiers."""

import getpass
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from poverka.bench import clock
from poverka.bench.questions import Answer, NeedsAnswer
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.records.preferences import load_preferences, prefer
from poverka.records.register import load_register
from poverka.records.shared_files import Author
from poverka.records.workspace import Workspace


def remembered(workspace: Workspace) -> str:
    try:
        return load_preferences(workspace).verifier
    except Problem:
        return ""


def remember(workspace: Workspace, name: str) -> None:
    with suppress(Problem):  # it only saves a key next time
        prefer(workspace, verifier=name)


def author(workspace: Workspace, name: str = "") -> Author:
    return Author(name or remembered(workspace) or login(), clock.now().replace(microsecond=0))


def login() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return ""


def usual_verifier(workspace: Workspace) -> str:
    """For a new job, where nobody was asked."""
    names, own = load_register(workspace).verifier_names, remembered(workspace)
    if len(names) == 1:
        return names[0]
    return own if own in names else ""


def ask_who(workspace: Workspace, then: Callable[[str], object], likely: str = "") -> None:
    """With several verifiers, `then` gets the one chosen. Otherwise it gets no name, at once."""
    try:
        names = load_register(workspace).verifier_names
    except Problem:
        names = []  # a damaged register must not keep a session from opening
    if len(names) < 2:
        then("")
        return

    def chosen(name: str) -> None:
        remember(workspace, name)
        then(name)

    own = remembered(workspace)
    names.sort(key=lambda name: (name != own, name != likely))
    hint = _("The log and the papers will bear this name. A new one is typed on the Meter step.")
    raise NeedsAnswer(
        _("Who is working?"), [], [Answer(n, partial(chosen, n), hint) for n in names]
    )
