"""Each generator profile, against scripted replies."""

import re
import shutil
from contextlib import contextmanager

import pytest
from pytest import approx

from poverka import Problem
from poverka.bench.automation.connections import driver_for
from poverka.bench.automation.profiles import profiles_for
from poverka.instruments.driver import Wiring
from poverka.instruments.generator import Generator
from tests.support.bench import SimulatedClock
from tests.support.dialects import RELEASED, ScpiGenerator, Siglent
from tests.support.wire import Wire

KEYSIGHT = "Agilent Technologies,33522B,MY52800001,4.0"

# 4.4 dBm into 50 Ω is 0.3711 V RMS, or 1.0496 V peak to peak.
# profile: the keys of its output, frequency and level; and that level
DIALECTS = {
    "33500": ("OUTP1", "SOUR1:FREQ", "SOUR1:VOLT", 0.3711),
    "33220a": ("OUTP", "FREQ", "VOLT", 0.3711),
    "dg1000z": (":OUTP1:STAT", ":SOUR1:FREQ", ":SOUR1:VOLT", 0.3711),
    "smb100a": ("OUTP:STAT", "SOUR:FREQ:CW", "SOUR:POW:LEV:IMM:AMPL", 4.4),
    "sdg": ("C1:OUTP", "C1:BSWV FRQ", "C1:BSWV AMP", 1.0496),
}
# profile, identity, and what this model can be left with that changes the current or the field
MODELS = [
    ("33500", KEYSIGHT, "LOAD FUNC UNIT OFFS COMB SUM :AM FM PM FSK SWE BURS FREQ:MODE"),
    ("33500", "Agilent Technologies,33521A,MY5,2.0", "LOAD FUNC UNIT OFFS SUM :AM SWE BURS"),
    ("33220a", "Agilent Technologies,33220A,MY44033512,2.02", "LOAD FUNC UNIT OFFS AM PM SWE BURS"),
    ("33220a", "Agilent Technologies,33250A,0,2.01-1.01-2.00-03-2", "LOAD OFFS AM FSK SWE BURS"),
    ("dg1000z", "Rigol Technologies,DG1062Z,DG1Z,3.1", "IMP FUNC UNIT OFFS MOD SUM HARM SWE BURS"),
    ("dg1000z", "Rigol Technologies,DG832,DG8A,1.0", "IMP OFFS MOD SUM HARM"),
    ("dg1000z", "Rigol Technologies,DG952,DG9A,1.0", "IMP OFFS MOD SUM HARM"),
    ("dg1000z", "Rigol Technologies,DG4162,DG4E165253659,00.01.09", "IMP OFFS MOD NOIS"),
    ("smb100a", "Rohde&Schwarz,SMB100A,0,3.1", "UNIT POW:OFFS CORR MOD FREQ:MODE POW:MODE"),
    ("smb100a", "Rohde&Schwarz,SMB100B,0,4.7", "POW:OFFS CORR MOD"),
    ("smb100a", "Rohde&Schwarz,SMA100A,0,3.1", "POW:OFFS CORR MOD"),
    ("smb100a", "Rohde&Schwarz,SML01,0,1.0", "POW:OFFS CORR AM"),
    ("sdg", "Siglent Technologies,SDG2122X,SDG2X,2.01", "OUTP BSWV CMBN HARM MDWV SWWV BTWV"),
    ("sdg", "Siglent Technologies,SDG6052X,SDG6X,6.01", "CMBN HARM NOISE_ADD"),
    ("sdg", "*IDN SDG,SDG1025,SDG1,1.01", "OUTP BSWV MDWV SWWV BTWV"),
]


def scripted(profile, identity, forced=None):
    return (Siglent if profile == "sdg" else ScpiGenerator)(identity, forced)


@contextmanager
def on_a_line(workspace, profile, instrument):
    with Wire(instrument) as wire:
        generator = driver_for(
            Generator, workspace, f"{profile}@{wire.port}", "generator", Wiring()
        )
        try:
            yield generator, wire.heard
        finally:
            generator.close()


def power_up(generator):
    generator.reset()
    generator.prepare()
    level = generator.set_level(4.4)
    generator.set_frequency(15.8)
    generator.switch_on()
    return level


def is_on(command):
    return re.search(r"OUTP[^,]* (1|ON)$", command)


def test_every_generator_is_tried_below(workspace):
    assert set(profiles_for(workspace, "generator")) == set(DIALECTS) == {m[0] for m in MODELS}


@pytest.mark.parametrize(("profile", "identity", "_states"), MODELS)
def test_it_is_switched_off_reset_set_and_switched_on_last(workspace, profile, identity, _states):
    output, frequency, amplitude, level = DIALECTS[profile]
    instrument = scripted(profile, identity)
    with on_a_line(workspace, profile, instrument) as (generator, heard):
        assert power_up(generator) == approx(4.4, abs=0.01)
        state = dict(instrument.state)
        generator.switch_off()
    commands = [command for command in heard if not command.endswith("?")]
    assert re.search("OUTP.* (0|OFF)$", commands[0]) and "LEFT OVER" not in state
    assert commands[commands.index("*RST") + 1] == commands[0]
    assert state[output] in ("1", "ON") and instrument.state[output] in ("0", "OFF")
    assert (float(state[frequency]), float(state[amplitude])) == (15.8e6, approx(level, abs=1e-4))


class Direct:
    """No port and no real time, as each model is tried some thirty times."""

    is_serial = False

    def __init__(self, instrument, clock, heard):
        self.instrument, self.clock, self.heard, self.answers = instrument, clock, heard, b""

    def send(self, data):
        self.heard.append(data.decode().strip())
        self.answers += self.instrument(self.heard[-1]) or b""

    def receive(self, within_s):
        answers, self.answers = self.answers, b""
        self.clock.sleep(0 if answers else within_s)
        return answers

    def close(self):
        pass


@pytest.mark.parametrize(("profile", "identity", "states"), MODELS)
def test_no_read_back_is_optional(workspace, profile, identity, states):
    def powered(forced, heard):
        clock = SimulatedClock()
        line = Direct(scripted(profile, identity, forced), clock, heard)
        wiring = Wiring(lambda *_address: line, clock)
        power_up(driver_for(Generator, workspace, f"{profile}@line", "generator", wiring))
        return heard

    questions = {command for command in powered({}, []) if command.endswith("?")}
    assert all(any(state in question for question in questions) for state in states.split())
    for question in questions:
        for answer in (None, "17"):
            with pytest.raises(Problem):
                powered({question: answer}, heard := [])
            assert not any(map(is_on, heard)), (question, answer)


@pytest.mark.parametrize(
    ("profile", "identity", "question", "answer"),
    [
        ("33500", KEYSIGHT, "SOUR1:COMB:FEED?", "CH2"),
        ("33500", KEYSIGHT, "OUTP1:LOAD?", "9.9E+37"),
        ("33500", KEYSIGHT, "SOUR1:FREQ:MODE?", "LIST"),
        ("33500", KEYSIGHT, "SOUR1:VOLT:OFFS?", [0.9, b"+2.5E+00\n"]),
        ("our-33500", KEYSIGHT, "SOUR1:VOLT:OFFS?", [0.9, b"+2.5E+00\n"]),
        ("our-33500", KEYSIGHT, "SOUR1:VOLT:OFFS?", [2.3, b"+2.5E+00\n"]),
        ("dg1000z", MODELS[4][1], ":SOUR1:VOLT:OFFS?", [0.9, b"2.500000E+00\n"]),
        ("sdg", MODELS[12][1], "C1:CMBN?", "C1:CMBN ON"),
        ("sdg", MODELS[12][1], "C1:HARM?", "C1:HARM HARMSTATE,ON,HARMTYPE,EVEN,HARMORDER,2"),
    ],
)
def test_a_wrong_answer_however_late_stops_it(workspace, profile, identity, question, answer):
    shutil.copytree(RELEASED, workspace.profiles)
    instrument = scripted(profile, identity, {question: answer})
    with on_a_line(workspace, profile, instrument) as (generator, heard):
        with pytest.raises(Problem, match=f"Wrong setting: {re.escape(question)}"):
            power_up(generator)
        with pytest.raises(Problem):
            generator.switch_on()
    assert not any(map(is_on, heard))


def test_a_serial_number_is_not_taken_for_the_model(workspace):
    instrument = ScpiGenerator("Agilent Technologies,33220A,MY44033512,2.02")
    with on_a_line(workspace, "33500", instrument) as (generator, _heard):
        generator.timeout = 0.5
        with pytest.raises(Problem, match="Wrong identity"):
            generator.prepare()


def test_a_profile_written_for_format_1_works_and_is_reset_too(workspace):
    shutil.copytree(RELEASED, workspace.profiles)
    instrument = ScpiGenerator(KEYSIGHT, {"SOUR1:FUNC?": None})  # optional there
    with on_a_line(workspace, "our-33500", instrument) as (generator, heard):
        assert power_up(generator) == approx(4.4, abs=0.01)
    assert "*RST" in heard and "OUTP1 1" in heard


@pytest.mark.parametrize(
    ("old", "new"), [("[output]", '[output]\nreset = ""'), ('ask = "*IDN?"', 'ask = "ID?"')]
)
def test_a_generator_that_may_not_know_the_reset_is_not_sent_it(workspace, old, new):
    workspace.profiles.mkdir(parents=True)
    text = (RELEASED / "our-33500.toml").read_text().replace(old, new)
    (workspace.profiles / "ours.toml").write_text(text)
    instrument = ScpiGenerator(KEYSIGHT, {"ID?": KEYSIGHT})
    with on_a_line(workspace, "ours", instrument) as (generator, heard):
        power_up(generator)
    assert "*RST" not in heard and "OUTP1 1" in heard
