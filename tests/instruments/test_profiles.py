"""Each shipped profile, against replies written from its instrument's documented dialect."""

import re
import socket
import threading

import pytest
from pytest import approx

from poverka import Problem
from poverka.bench.automation.connections import driver_for
from poverka.bench.automation.probing import Probe
from poverka.instruments.driver import Wiring
from poverka.instruments.generator import Generator
from poverka.instruments.reader import Reader
from tests.support.wire import Wire, replying

HP = {
    "*IDN?": "HEWLETT-PACKARD,34401A,0,11-5-2",
    "SYST:ERR?": '+0,"No error"',
    "READ?": "+1.23450000E-02",
}
KEITHLEY = {
    "*IDN?": "KEITHLEY INSTRUMENTS INC., MODEL 2000, 1234567, A20",
    ":READ?": "+1.23450000E-02VDC, 0INTCHAN",
}
GDM = {"*IDN?": "GW,GDM8255A,0,1.00", "CONF:STAT:FUNC?": "01", "VAL1?": "+1.2345E-02"}
FLUKE = {
    "*IDN?": "FLUKE, 45, 1234567, 1.0 D1.0",
    "FUNC1?": "VDC",
    "MOD?": "0",
    "MEAS1?": "+12.345E-3",
}
ESR = {
    "*IDN?": "Rohde&Schwarz,ESR-7,1316.3003K07/101234,3.48",
    "CALC:UNIT:POW?": "DBUV",
    "TRAC? SING": "60.20",
    "STAT:QUES:POW:COND?": "0",
}
ESHS = {
    "*IDN?": "ROHDE&SCHWARZ,ESHS30,0,2.1",
    "SPECIALFUNC?": "SPECIALFUNC 1,OFF,20,OFF",
    "LEVEL:LASTVALUE?": "LEVEL:LASTVALUE 60.20",
}
ANALYSER = {
    "*IDN?": "Maker,SA-3,123,1.0",
    "UNIT:POW?": "DBM",
    "CALC:MARK:Y?": "-46.79",
    "CALC:MARK:X?": "150020",
}
IVTM = {
    "$FFFFIRD7": "!FFFFIR1234567878",
    "$FFFFRR00000C13": "!FFFFRR0000B4410000344200803B44AA",
    "$FFFFRR001C0418": "!FFFFRR000000005D",
}


def fluke(table):
    """It echoes, and ends each exchange with a prompt."""

    def answer(command):
        reply = table.get(command)
        prompt = "?>" if reply == "?>" else "=>"
        lines = [command, *([reply] if reply and reply != prompt else []), prompt]
        return "".join(f"{line}\r\n" for line in lines).encode()

    return answer


def read(workspace, profile, answer):
    with Wire(answer) as wire:
        probe = Probe(workspace, f"{profile}@{wire.port}", lambda *_traffic: None)
        probe.driver.timeout = 2
        try:
            return [tuple(value) for value in probe.read()], wire
        finally:
            probe.driver.close()


@pytest.mark.parametrize(
    ("profile", "answer", "sent"),
    [
        ("34401a", replying(HP, b"\r\n"), b"SYST:REM\n"),
        ("keithley2000", replying(KEITHLEY, b"\n\r"), b":INIT:CONT OFF\r:"),
        ("gdm8255a", replying(GDM, b"\n\r"), b"CONF:VOLT:DC\n"),
        ("fluke45", fluke(FLUKE), b"MEAS1?\r\n"),
    ],
)
def test_voltmeters(workspace, profile, answer, sent):
    values, wire = read(workspace, profile, answer)
    assert values == [(12.345, "mV")] and sent in wire.raw


@pytest.mark.parametrize(
    ("profile", "table"),
    [
        ("esr", ESR),
        ("esr", ESR | {"STAT:QUES:POW:COND?": "2"}),
        ("eshs30", ESHS | {"LEVEL:LASTVALUE?": ["LEVEL:LASTVALUE 0.00", "LEVEL:LASTVALUE 60.20"]}),
        (
            "eshs30",
            ESHS
            | {
                "SPECIALFUNC?": "SPECIALFUNC 1,OFF,20,ON",
                "LEVEL:LASTVALUE?": "LEVEL:LASTVALUE -46.79",
            },
        ),
        ("analyser", ANALYSER),
    ],
)
def test_receivers(workspace, profile, table):
    assert read(workspace, profile, replying(table))[0] == [(approx(60.2), "dBuV")]


def test_the_thermo_hygrometer_is_only_ever_read(workspace):
    values, wire = read(workspace, "ivtm7", replying(IVTM, b"\r"))
    assert values == [(22.5, "C"), (45.0, "%"), (750.0, "mmHg")]
    assert wire.heard == list(IVTM)


@pytest.mark.parametrize(
    ("profile", "answer", "cause"),
    [
        ("34401a", replying(KEITHLEY), "Wrong identity.*KEITHLEY"),
        ("34401a", replying(HP | {"READ?": "+9.90000000E+37"}), "Overload"),
        ("34401a", replying(HP | {"FUNC?": '"VOLT:AC"'}), "Wrong function"),
        ("34401a", replying(HP | {"SYST:ERR?": '-113,"Undefined header"'}), "-113"),
        (
            "keithley2000",
            replying(KEITHLEY | {":READ?": "+1.2E-02VAC, 0INTCHAN"}),
            "Wrong function",
        ),
        ("gdm8255a", replying(GDM | {"CONF:STAT:FUNC?": "02"}), "Wrong function"),
        ("fluke45", fluke(FLUKE | {"MEAS1?": "?>"}), r"reports an error \(\?>\)"),
        ("fluke45", fluke(FLUKE | {"MOD?": "32"}), "Wrong setting"),
        ("esr", replying(ESR | {"STAT:QUES:POW:COND?": "4"}), "Overload"),
        ("esr", replying(ESR | {"TRAC? SING": "61,60"}), "not a single reading"),
        ("esr", replying(ESR | {"CORR:TRAN:STAT?": "1"}), "CORR:TRAN"),
        ("esr", replying(ESR | {"CALC:UNIT:POW?": "DBPW"}), "Unknown unit"),
        ("eshs30", replying(ESHS | {"LEVEL:LASTVALUE?": "LEVEL:LASTVALUE 0.00"}), "not ready"),
        (
            "ivtm7",
            replying(IVTM | {"$FFFFRR00000C13": "!FFFFRR0000B4410000344200803B44AB"}),
            "checksum",
        ),
        ("ivtm7", replying(IVTM | {"$FFFFRR001C0418": "!FFFFRR0400000061"}), "sensor"),
    ],
)
def test_what_is_refused(workspace, profile, answer, cause):
    with pytest.raises(Problem, match=cause):
        read(workspace, profile, answer)


def test_an_analysers_peak_may_be_a_station(workspace):
    with Wire(replying(ANALYSER)) as wire:
        analyser = driver_for(Reader, workspace, f"analyser@{wire.port}", "receiver", Wiring())
        analyser.tune(0.15)
        assert analyser.read_in("dBuV", signal_mhz=0.15) == approx(60.2)
        with pytest.raises(Problem, match="station"):
            analyser.read_in("dBuV", signal_mhz=0.151)
        analyser.close()
    assert "FREQ:CENT 150000" in wire.heard


def scpi_generator(identity, **stuck):
    """It keeps each setting under its header, and answers the header with a question mark."""
    state = {"*IDN": identity, "SOUR1:VOLT": "4.0", "SOUR:POW:LEV:IMM:AMPL": "18.00", **stuck}

    def answer(command):
        header, _space, value = command.lstrip(":").partition(" ")
        if header.endswith("?"):
            return f"{state[header[:-1]]}\n".encode()
        if header not in stuck:
            is_load = header.endswith(("LOAD", "IMP"))
            state[header] = f"{float(value):+.6E}" if is_load else value.removesuffix("Hz")
        return None

    return answer, state


def siglent():
    state = {"OUTP": "ON", "LOAD": "HZ", "WVTP": "SQUARE", "FRQ": "1000", "AMP": "4", "OFST": "1"}
    replies = {
        "*IDN?": "Siglent Technologies,SDG1032X,SDG1XBAX1R0001,1.01",
        "C1:OUTP?": "C1:OUTP {OUTP},LOAD,{LOAD},PLRT,NOR",
        "C1:BSWV?": "C1:BSWV WVTP,{WVTP},FRQ,{FRQ}HZ,PERI,0.001S,"
        "AMPVRMS,1.414Vrms,AMP,{AMP}V,OFST,{OFST}V",
    }

    def answer(command):
        if command in replies:
            return f"{replies[command].format(**state)}\n".encode()
        key, value = re.fullmatch(r"C1:\w+ (?:(\w+),)?(.*)", command).groups()
        state[key or "OUTP"] = value
        return None

    return answer, state


# 4.4 dBm into 50 Ω is 0.3711 V RMS, or 1.0496 V peak to peak.
@pytest.mark.parametrize(
    ("profile", "made", "keys", "level"),
    [
        (
            "33500",
            scpi_generator("Agilent Technologies,33522B,0,4.0"),
            ("OUTP1", "SOUR1:FREQ", "SOUR1:VOLT"),
            0.3711,
        ),
        (
            "dg1000z",
            scpi_generator("Rigol Technologies,DG1062Z,0,3.1"),
            ("OUTP1:STAT", "SOUR1:FREQ", "SOUR1:VOLT"),
            0.3711,
        ),
        (
            "smb100a",
            scpi_generator("Rohde&Schwarz,SMB100A,0,3.1"),
            ("OUTP:STAT", "SOUR:FREQ:CW", "SOUR:POW:LEV:IMM:AMPL"),
            4.4,
        ),
        ("sdg", siglent(), ("OUTP", "FRQ", "AMP"), 1.0496),
    ],
)
def test_generators_go_off_first_and_on_last(workspace, profile, made, keys, level):
    (answer, state), (output, frequency, amplitude) = made, keys
    with Wire(answer) as wire:
        generator = driver_for(
            Generator, workspace, f"{profile}@{wire.port}", "generator", Wiring()
        )
        generator.prepare()
        assert generator.set_level(4.4) == approx(4.4, abs=0.01)
        generator.set_frequency(15.8)
        generator.switch_on()
        assert state[output] in ("1", "ON")
        generator.switch_off()
        generator.close()
    assert state[output] in ("0", "OFF")
    assert (float(state[frequency]), float(state[amplitude])) == (15.8e6, approx(level, abs=1e-4))
    assert re.search("OUTP.* (0|OFF)$", next(c for c in wire.heard if not c.endswith("?")))


@pytest.mark.parametrize(
    "stuck",
    [
        {"OUTP1:LOAD": "9.9E+37"},
        {"SOUR1:VOLT:UNIT": "VPP"},
        {"SOUR1:VOLT:OFFS": "+2.0E+00"},
        {"SOUR1:VOLT": "4.0"},
    ],
)
def test_a_setting_that_does_not_read_back_stops_everything(workspace, stuck):
    with Wire(scpi_generator("Agilent Technologies,33522B,0,4.0", **stuck)[0]) as wire:
        generator = driver_for(Generator, workspace, f"33500@{wire.port}", "generator", Wiring())
        with pytest.raises(Problem, match="reset it"):
            generator.prepare()
            generator.set_level(4.4)
        with pytest.raises(Problem):
            generator.switch_on()
    assert "OUTP1 1" not in wire.heard


@pytest.mark.parametrize(
    ("port", "is_serial"),
    [("TCPIP0::127.0.0.1::{}::SOCKET", False), ("socket://127.0.0.1:{}", True)],
)
def test_visa_and_a_serial_to_ethernet_box_on_a_loopback_socket(
    workspace, monkeypatch, port, is_serial
):
    monkeypatch.setenv("PYVISA_LIBRARY", "@py")
    heard = []

    def serve(server):
        with server.accept()[0] as link:
            for line in link.makefile():
                heard.append(line.strip())
                if reply := (HP | {"FUNC?": '"VOLT"'}).get(line.strip()):
                    link.sendall(reply[:4].encode())
                    threading.Event().wait(0.1)  # a stall in the middle of the reply
                    link.sendall(reply[4:].encode() + b"\n")

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, args=(server,), daemon=True).start()
        probe = Probe(workspace, f"34401a@{port.format(server.getsockname()[1])}", lambda *_: None)
        assert probe.read() == [(12.345, "mV")]
        probe.driver.close()
    assert ("SYST:REM" in heard) == is_serial


OWN = """format = 1
title = "A voltmeter of our own"
roles = ["voltmeter"]
identity = { ask = "ID", expect = "^OURS" }
reading = { ask = "U", unit = "uV" }
"""


def test_a_laboratory_adds_a_profile_without_python(workspace):
    workspace.profiles.mkdir(parents=True)
    (workspace.profiles / "ours.toml").write_text(OWN)
    assert read(workspace, "ours", replying({"ID": "OURS 1", "U": "11820"}))[0] == [(11.82, "mV")]
    (workspace.profiles / "ours.toml").write_text(OWN.replace('["voltmeter"]', '["generator"]'))
    with pytest.raises(Problem, match=r"ours\.toml.*“output” is missing"):
        read(workspace, "ours", replying({}))
