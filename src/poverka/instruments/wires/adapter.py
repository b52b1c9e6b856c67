"""GPIB through a Prologix or AR488 adapter, which the instruments of one process share."""

import re
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from poverka.instruments.faults import ConnectionLost, Fault
from poverka.instruments.wires.transport import POLL_S, Transport

BAUD = 115200  # an AR488's; a Prologix takes any

_BOOT_S = 2.2  # opening the port restarts an AR488
_LISTEN_MS = 500  # short, so that a silent voltmeter cannot keep the bus from the generator
_SETUP = (
    "++savecfg 0",  # or a Prologix writes each change of address to its EEPROM
    "++mode 1",
    "++auto 0",
    "++eoi 1",
    "++eot_enable 1",  # a line end for instruments that only raise EOI
    "++eot_char 10",
    f"++read_tmo_ms {_LISTEN_MS}",
)
_EOS = {b"\r\n": 0, b"\r": 1, b"\n": 2, b"": 3}
_WHOLE_LINE = re.compile(rb"\S[ \t]*[\r\n]")

_adapters: dict[str, "_Adapter"] = {}
_attaching = threading.Lock()


def attach(key: str, open_port: Callable[[], Transport], number: int) -> Transport:
    with _attaching:
        if key not in _adapters or not _adapters[key].is_open:
            _adapters[key] = _Adapter(open_port())
        return _Instrument(_adapters[key], number)


class _Adapter:
    def __init__(self, port: Transport) -> None:
        self.is_open = True
        self.users = 0
        self._port = port
        self._turn = threading.Lock()
        self._settings: dict[str, int] = {}
        with self.turn():
            deadline = time.monotonic() + _BOOT_S
            while time.monotonic() < deadline:
                self.command("++ver")
                if self.listen(0.25):
                    break
            self.command(*_SETUP)
            while port.receive(POLL_S):
                pass  # answers to the earlier tries

    @contextmanager
    def turn(self, **settings: int) -> Iterator[None]:
        """The bus, for one exchange. A fault of the port is every user's fault."""
        with self._turn:
            if not self.is_open:
                raise ConnectionLost
            try:
                for name, value in settings.items():
                    if self._settings.get(name) != value:
                        self.command(f"++{name} {value}")
                self._settings |= settings
                yield
            except Fault:
                self.close()
                raise

    def command(self, *lines: str) -> None:
        self._port.send("".join(f"{line}\n" for line in lines).encode())

    def pass_on(self, message: bytes) -> None:
        self._port.send(re.sub(rb"([\r\n\x1b+])", b"\x1b\\1", message) + b"\n")

    def read(self) -> bytes:
        deadline = time.monotonic() + POLL_S
        while self._port.receive(0) and time.monotonic() < deadline:
            pass  # whatever is left over belongs to another instrument
        self.command("++read eoi")
        return self.listen(_LISTEN_MS / 1000 + 0.2)

    def listen(self, within_s: float) -> bytes:
        data, deadline = b"", time.monotonic() + within_s
        while not _WHOLE_LINE.search(data) and time.monotonic() < deadline:
            data += self._port.receive(POLL_S)
        return data

    def close(self) -> None:
        self.is_open = False
        self._port.close()


class _Instrument:
    is_serial = False

    def __init__(self, adapter: _Adapter, number: int) -> None:
        self._adapter, self._number = adapter, number
        with adapter.turn(addr=number):
            adapter.command("++clr")  # of a question or an answer that the last user left
        adapter.users += 1

    def send(self, data: bytes) -> None:
        message = data.rstrip(b"\r\n")
        with self._adapter.turn(addr=self._number, eos=_EOS.get(data[len(message) :], 2)):
            self._adapter.pass_on(message)

    def receive(self, within_s: float) -> bytes:
        if within_s <= 0:
            return b""  # reading GPIB unasked is itself an error
        with self._adapter.turn(addr=self._number):
            data = self._adapter.read()
        if not data:
            time.sleep(POLL_S)  # lets a waiting thread have the bus
        return data

    def close(self) -> None:
        with suppress(Fault), self._adapter.turn(addr=self._number):
            self._adapter.command("++loc")
        with _attaching:
            self._adapter.users -= 1
            if self._adapter.is_open and not self._adapter.users:
                self._adapter.close()
