import os

import pytest
from hypothesis import HealthCheck, settings

from poverka.language.i18n import set_language
from poverka.records.workspace import Workspace
from tests.support.terminal import Terminal

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_xdist_auto_num_workers():
    """Most of the time goes in waiting for terminals and heaters, not in computing."""
    return min(2 * (os.cpu_count() or 1) + 1, 12)


@pytest.fixture(autouse=True)
def workspace(tmp_path, monkeypatch):
    """An empty workspace, in English, and nothing of the developer's own."""
    for name in [name for name in os.environ if name.startswith(("POVERKA_", "LC_"))]:
        if name != "POVERKA_ARSHIN_XSD":
            monkeypatch.delenv(name)
    monkeypatch.delenv("NO_COLOR", raising=False)
    for name, folder in (("XDG_CACHE_HOME", "cache"), ("XDG_STATE_HOME", "state")):
        monkeypatch.setenv(name, str(tmp_path / folder))
    monkeypatch.setenv("POVERKA_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("LANG", "C.UTF-8")
    monkeypatch.setenv("TERM", "xterm-256color")
    set_language("en")
    return Workspace(tmp_path / "home")


@pytest.fixture(autouse=True)
def reserved_ports(monkeypatch):
    """A scripted instrument's port keeps its number until the test's programs have ended. They
    go on reconnecting to it, and would otherwise take the keys of another test's terminal."""
    held, name_of = [], os.ttyname

    def reserve(descriptor):
        held.append(os.dup(descriptor))
        return name_of(descriptor)

    monkeypatch.setattr(os, "ttyname", reserve)
    yield
    for descriptor in held:
        os.close(descriptor)


@pytest.fixture
def launch(reserved_ports):
    """Start the installed command in a pseudo-terminal."""
    started = []

    def start(*arguments, **options):
        started.append(Terminal(*arguments, **options))
        return started[-1]

    yield start
    for terminal in started:
        terminal.close()
