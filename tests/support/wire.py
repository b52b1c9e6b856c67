"""Scripted instruments at the far end of a pseudo-terminal."""

import contextlib
import os
import re
import select
import socket
import threading
import time
import tty


class Wire:
    """`answer` takes a command, and gives bytes, None, or a list of bytes and pauses."""

    def __init__(self, answer=lambda _command: None, stream=None, every_s=0.03):
        self._ours, self._theirs = os.openpty()
        tty.setraw(self._theirs)
        os.set_blocking(self._ours, False)
        self.port = os.ttyname(self._theirs)
        self.answer, self.stream, self._every_s = answer, stream, every_s
        self.heard, self.raw = [], b""
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def __enter__(self):
        return self

    def __exit__(self, *_error):
        self.unplug()

    def unplug(self):
        if not self._done.is_set():
            self._done.set()
            self._thread.join()
            os.close(self._ours)
            os.close(self._theirs)

    def say(self, pieces):
        for piece in pieces if isinstance(pieces, list) else [pieces]:
            if isinstance(piece, float):
                self._done.wait(piece)
            elif piece:
                with contextlib.suppress(BlockingIOError):  # a real line loses them too
                    os.write(self._ours, piece)

    def _serve(self):
        partial, due = b"", 0
        is_last = False
        while not is_last:  # what was written just before the end is still heard
            is_last = self._done.is_set()
            if select.select([self._ours], [], [], 0.005)[0]:
                data = os.read(self._ours, 4096)
                self.raw += data
                *commands, partial = re.split(rb"[\r\n]", partial + data)
                for command in filter(None, commands):
                    self.heard.append(command.decode())
                    self.say(self.answer(command.decode()))
            if self.stream and time.monotonic() > due:
                self.say(self.stream)
                due = time.monotonic() + self._every_s


def replying(table, end=b"\n"):
    """Fixed replies. A list gives its items in turn, and then repeats the last."""

    def answer(command):
        reply = table.get(command)
        if isinstance(reply, list):
            reply = reply.pop(0) if len(reply) > 1 else reply[0]
        return reply.encode() + end if isinstance(reply, str) else reply and list(reply)

    return answer


@contextlib.contextmanager
def listening(answer):
    """The same on a loopback socket. Gives its port, and the commands that it hears."""
    heard = []

    def talk(link):
        with link, contextlib.suppress(OSError):
            for line in link.makefile():
                heard.append(line.strip())
                reply = answer(line.strip())
                for piece in reply if isinstance(reply, list) else [reply or b""]:
                    time.sleep(piece) if isinstance(piece, float) else link.sendall(piece)

    def serve():
        with contextlib.suppress(OSError):
            while True:
                threading.Thread(target=talk, args=(server.accept()[0],), daemon=True).start()

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        yield server.getsockname()[1], heard
