"""Textual's POSIX driver, made to survive a wrong encoding and a dropped connection."""

import codecs
import os
import select
import signal
from contextlib import suppress
from typing import IO, Any

from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver


class _Forgiving:
    """After a hang-up every write fails, and Textual's writer would die and block the app."""

    def __init__(self, stream: IO[str]) -> None:
        self._stream = stream

    def write(self, text: str) -> None:
        with suppress(OSError):
            self._stream.write(text)

    def flush(self) -> None:
        with suppress(OSError):
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


class RemoteDriver(LinuxDriver):
    def start_application_mode(self) -> None:
        self._file = _Forgiving(self._file)  # type: ignore[assignment, arg-type]
        super().start_application_mode()  # type: ignore[no-untyped-call]

    def run_input_thread(self) -> None:
        parser = XTermParser()
        decode = codecs.getincrementaldecoder("utf-8")("replace").decode
        while not self.exit_event.is_set():
            if select.select([self.fileno], [], [], 0.05)[0]:
                try:
                    data = os.read(self.fileno, 4096)
                except OSError:
                    data = b""
                if not data:
                    # The terminal is gone. Under nohup or sudo the signal may never come.
                    os.kill(os.getpid(), signal.SIGHUP)
                    return
                for event in parser.feed(text) if (text := decode(data)) else ():
                    self.process_message(event)
            for event in parser.tick():
                self.process_message(event)
