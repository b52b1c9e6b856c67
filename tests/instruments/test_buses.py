"""VISA, port servers and GPIB adapters, on loopback sockets and pseudo-terminals."""

import re
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import pyvisa

from poverka import Problem
from poverka.bench.automation.connections import Connections
from poverka.bench.automation.probing import Probe
from poverka.instruments.wires.claims import instrument_key
from poverka.records.register import Instruments
from tests.support.command import poverka
from tests.support.dialects import ESR, HP, ScpiGenerator
from tests.support.sessions import example, unmeasured, write
from tests.support.wire import Wire, listening, replying

VISA, URL = "TCPIP0::127.0.0.1::{}::SOCKET", "socket://127.0.0.1:{}"
KEYSIGHT = "Agilent Technologies,33522B,0,4.0"


@pytest.fixture(autouse=True)
def pure_python_visa(monkeypatch):
    monkeypatch.setenv("PYVISA_LIBRARY", "@py")


def read(workspace, address):
    probe = Probe(workspace, address, lambda *_traffic: None)
    with closing(probe.driver):
        return probe.read()


@pytest.mark.parametrize(("port", "is_serial"), [(VISA, False), (URL, True)])
def test_a_reply_that_stalls_on_a_socket(workspace, port, is_serial):
    def stalling(command):
        reply = replying(HP)(command)
        return reply and [reply[:4], 0.1, reply[4:]]

    with listening(stalling) as (number, heard):
        assert read(workspace, f"34401a@{port.format(number)}") == [(12.345, "mV")]
    assert ("SYST:REM" in heard) == is_serial


@pytest.mark.parametrize("port", [VISA, URL])
def test_a_refused_connection_is_called_so(workspace, port):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # and never listens
        with pytest.raises(Problem, match=r"refused.*::inst0::INSTR"):
            read(workspace, f"sdg@{port.format(ours.getsockname()[1])}")


def test_a_bus_instrument_is_cleared_at_each_connection(workspace, monkeypatch):
    """No GPIB board is to be had here, so this stands in for the VISA library."""

    class Resource:
        waiting = b"+9.99000000E-01"  # a reading that nobody collected
        clears = 0

        def clear(self):
            self.waiting, Resource.clears = b"", Resource.clears + 1

        def write_raw(self, data):
            self.waiting = self.waiting or replying(HP)(data.decode().strip())

        def read_raw(self):
            answer, self.waiting = self.waiting, b""
            assert answer, "a read with no question is an error on GPIB"
            return answer

    monkeypatch.setattr(pyvisa.ResourceManager, "open_resource", lambda *_name, **_how: Resource())
    for _time in range(2):
        assert read(workspace, "34401a@GPIB7::22::INSTR") == [(12.345, "mV")]
    assert Resource.clears == 2


@pytest.mark.parametrize("second", [VISA, URL, "TCPIP::localhost::{}::SOCKET"])
def test_a_second_process_cannot_touch_a_generator_that_is_held(workspace, tmp_path, second):
    path = write(tmp_path / "s.toml", unmeasured(example()))
    with listening(ScpiGenerator(KEYSIGHT)) as (number, heard), Wire() as idle:
        ours = Connections(workspace, Instruments(generator=f"33500@{VISA.format(number)}"))
        ours.generator.prepare()
        before, others = len(heard), ["--voltmeter", f"stream@{idle.port}"]
        others += ["--receiver", f"stream@{idle.port}"]
        done = poverka("sweep", path, "--generator", f"33500@{second.format(number)}", *others)
        assert len(heard) == before
        ours.close()
    assert done.returncode == 2 and "busy" in done.stderr
    assert "is off" not in done.stderr and "unknown" not in done.stderr


@pytest.mark.parametrize(
    "names",
    [
        ["TCPIP0::127.0.0.2::inst0::INSTR", "TCPIP::127.0.0.2::INSTR", "socket://127.0.0.2:5025"],
        ["USB0::0x164E::0x0DAD::TW1::INSTR", "USB::5710::3501::TW1::0::INSTR"],
        ["GPIB0::22::INSTR", "gpib::22"],
        ["ASRL/dev/ttyUSB0::INSTR", "/dev/ttyUSB0"],
        ["ASRL3::INSTR", "com3"],
    ],
)
def test_one_instrument_under_several_names(names):
    assert len(set(map(instrument_key, names))) == 1
    others = ["TCPIP::127.0.0.2::gpib0,5::INSTR", "socket://127.0.0.2:4001", "GPIB0::2::INSTR"]
    assert len(set(map(instrument_key, [names[0], *others]))) == 4


class Adapter:
    """It passes lines to the addressed instrument, and fetches an answer only when told to."""

    def __init__(self, instruments, boots_for_s=0):
        self.instruments, self.settings, self.waiting = instruments, {"auto": "1"}, {}
        self.heard = {number: [] for number in instruments}
        self.boots_for_s, self.awake_at = boots_for_s, None

    def __call__(self, line):
        self.awake_at = self.awake_at or time.monotonic() + self.boots_for_s
        if time.monotonic() < self.awake_at:
            return None
        name, _space, value = line.removeprefix("++").partition(" ")
        number = int(self.settings.get("addr", -1))
        if not line.startswith("++"):
            assert self.settings["auto"] == "0" and not re.search(r"(?<!\x1b)\+", line)
            if number in self.instruments:
                self.heard[number].append(line.replace("\x1b", ""))
                reply = self.instruments[number](self.heard[number][-1])
                self.waiting[number] = reply or self.waiting.get(number)
        elif name == "read":
            assert value == "eoi"
            return self.waiting.pop(number, None)
        self.settings[name] = value
        return b"AR488 GPIB controller, ver. 0.51\r\n" if name == "ver" else None


def test_three_instruments_share_an_adapter_from_their_own_threads(workspace):
    adapter = Adapter({22: replying(HP), 10: ScpiGenerator(KEYSIGHT), 20: replying(ESR)}, 1.0)
    with Wire(adapter) as wire:
        roles = {"voltmeter": "34401a@{},gpib22", "generator": "33500@{},GPIB10"}
        roles["receiver"] = "esr@{},115200,gpib20"
        chosen = Instruments(**{role: text.format(wire.port) for role, text in roles.items()})
        bench = Connections(workspace, chosen)
        with ThreadPoolExecutor() as pool:
            emfs = pool.submit(lambda: {bench.voltmeter.read_millivolts() for _ in range(20)})
            levels = pool.submit(lambda: {bench.receiver.read_in("dBuV") for _ in range(20)})
            bench.generator.prepare()
        assert "busy" in poverka("read", f"34401a@{wire.port},gpib22").stderr
        assert bench.close() is None
        assert poverka("read", f"34401a@{wire.port},gpib22").stdout == "12.345 mV\n"
    assert (emfs.result(), levels.result()) == ({12.345}, {60.2})
    assert "SYST:REM" not in adapter.heard[22] and adapter.heard[10][-1] == "OUTP1 0"
    assert wire.heard.index("++savecfg 0") < wire.heard.index("++clr")


def test_a_silent_instrument_does_not_keep_the_bus_from_the_generator(workspace):
    with listening(Adapter({10: ScpiGenerator(KEYSIGHT)})) as (number, _heard):
        port = URL.format(number)
        chosen = Instruments(voltmeter=f"34401a@{port},gpib5", generator=f"33500@{port},gpib10")
        bench = Connections(workspace, chosen)
        bench.generator.prepare()
        with ThreadPoolExecutor() as pool:
            waiting = pool.submit(bench.voltmeter.read)
            time.sleep(0.1)
            bench.generator.switch_off()
            assert not waiting.done()
            bench.close()


def test_a_plus_sign_is_escaped_for_the_adapter(workspace):
    workspace.profiles.mkdir(parents=True)
    (workspace.profiles / "ours.toml").write_text(
        'format = 1\ntitle = "Ours"\nroles = ["voltmeter"]\nline_end = "\\r"\n'
        'identity = { ask = "ID", expect = "^OURS" }\nreading = { ask = "R+1", unit = "mV" }'
    )
    adapter = Adapter({0: replying({"ID": "OURS", "R+1": "11.82"})})
    with Wire(adapter) as wire:
        assert read(workspace, f"ours@{wire.port},gpib0") == [(11.82, "mV")]
    assert adapter.settings["eos"] == "1"
