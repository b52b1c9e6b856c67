"""Two ways to reach the simulated bench: inside this process, or on pseudo-terminals."""

import os
import re
import select
import sys
import threading
from contextlib import suppress
from typing import Self

from poverka.instruments.address import Address
from poverka.instruments.driver import Wiring
from poverka.instruments.profile import Profile
from poverka.instruments.simulated.model import Bench
from poverka.instruments.simulated.panels import PANELS
from poverka.instruments.transport import POLL_S
from poverka.language.i18n import _
from poverka.language.problem import Problem

ADDRESSES = {role: f"{profile}@simulated-{role}" for role, (profile, _panel) in PANELS.items()}


class Socket:
    """The back of one simulated instrument: bytes in, bytes out."""

    def __init__(self, bench: Bench, role: str) -> None:
        self._bench = bench
        self._panel = PANELS[role][1]
        self._line_end = "\r" if role == "climate" else "\r\n"
        self._partial = b""

    def exchange(self, data: bytes) -> bytes:
        *commands, self._partial = re.split(rb"[\r\n]", self._partial + data)
        answers = []
        for command in commands:
            with suppress(ValueError):  # like the real one, it ignores what it cannot parse
                answers.append(self._panel(self._bench, command.decode("ascii").strip().upper()))
        return "".join(answer + self._line_end for answer in answers if answer).encode()


class DirectTransport:
    is_serial = True

    def __init__(self, bench: Bench, role: str) -> None:
        self._clock = bench.clock
        self._socket = Socket(bench, role)
        self._answers = b""
        self._delay_s = 0.05 if role == "voltmeter" else 0.002

    def send(self, data: bytes) -> None:
        self._answers += self._socket.exchange(data)

    def receive(self, within_s: float) -> bytes:
        answers, self._answers = self._answers, b""
        self._clock.sleep(min(within_s, self._delay_s if answers else POLL_S))
        return answers

    def close(self) -> None:
        self._answers = b""


def direct_wiring(bench: Bench) -> Wiring:
    def plug(address: Address, _profile: Profile) -> DirectTransport:
        return DirectTransport(bench, address.port.removeprefix("simulated-"))

    return Wiring(plug, bench.clock)


def _pseudo_terminal() -> tuple[int, int, str]:
    if sys.platform == "win32":
        raise Problem(_("Windows has no pseudo-terminals."), _("Use poverka demo."))
    import tty

    ours, theirs = os.openpty()  # theirs stays open, or a client's close would hang us up
    tty.setraw(theirs)
    os.set_blocking(ours, False)
    return ours, theirs, os.ttyname(theirs)


class PtyServer:
    """Serves each instrument on its own pseudo-terminal, from a thread. POSIX only."""

    def __init__(self, bench: Bench) -> None:

        self.addresses: dict[str, str] = {}
        self._sockets: dict[int, Socket] = {}
        self._descriptors: list[int] = []
        for role, (profile, _panel) in PANELS.items():
            ours, theirs, name = _pseudo_terminal()
            self._descriptors += [ours, theirs]
            self._sockets[ours] = Socket(bench, role)
            self.addresses[role] = f"{profile}@{name}"
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_error: object) -> None:
        self._done.set()
        self._thread.join()
        for descriptor in self._descriptors:
            os.close(descriptor)

    def _serve(self) -> None:
        while not self._done.is_set():
            for descriptor in select.select(list(self._sockets), [], [], 0.05)[0]:
                with suppress(BlockingIOError):
                    data = os.read(descriptor, 4096)
                    os.write(descriptor, self._sockets[descriptor].exchange(data))
