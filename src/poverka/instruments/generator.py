"""The generator. Nothing about its state is assumed, and every setting is read back."""

import math
import re
from contextlib import suppress

from poverka.instruments import replies
from poverka.instruments.driver import Driver
from poverka.instruments.faults import Fault, OutOfReach, StateUnknown, Stopped
from poverka.instruments.profile import Output, Setting
from poverka.language import display
from poverka.language.i18n import _
from poverka.method.units import from_db, to_db

SOURCE_OHM = 50.0
LEVEL_ROUNDING_DB = 0.06
_OFF_WAIT_S = 0.6
_SWITCHING_S = 0.5  # some take a quarter of a second to report a new output state

_VOLTS_AT_0_DBM = {
    "Vrms": math.sqrt(SOURCE_OHM * 1e-3),
    "Vpp": math.sqrt(8 * SOURCE_OHM * 1e-3),
}


def short_circuit_dbm(current_ma: float) -> float:
    """The level at which no passive load can draw more than this current."""
    return to_db(current_ma * 1e-3 * SOURCE_OHM / 2 / _VOLTS_AT_0_DBM["Vrms"])


class Generator(Driver):
    _retired = False

    @property
    def _output(self) -> Output:
        assert self.profile.output, "check_profile lets no generator through without one"
        return self.profile.output

    def prepare(self) -> None:
        """Output off, then load, unit and waveform. Done for each point: it has a panel too."""
        just_greeted = not self._greeted
        with self._conversation():
            if not just_greeted:
                self._reset()

    def set_frequency(self, frequency_mhz: float) -> None:
        with self._conversation():
            hertz = self._set(self._output.frequency, f"{frequency_mhz * 1e6:.10g}")
        if not math.isclose(hertz, frequency_mhz * 1e6, rel_tol=1e-5, abs_tol=1):
            raise OutOfReach(
                _("The generator cannot give {value}.").format(
                    value=display.quantity(frequency_mhz, "MHz")
                ),
                _("Measure this point with another generator."),
            )

    def set_level(self, dbm: float) -> float:
        """Returns the level really set, which is lower when the generator is at its limit."""
        level = self._output.level
        with self._conversation():
            actual = self._dbm(self._read_back(level))
            if abs(actual - dbm) > LEVEL_ROUNDING_DB:
                volts = _VOLTS_AT_0_DBM.get(self._output.level_unit)
                text = f"{volts * from_db(dbm):.6f}" if volts else f"{dbm:.2f}"
                actual = self._dbm(self._set(level, text))
            if actual > dbm + LEVEL_ROUNDING_DB:
                cause = _("The generator set {actual} when asked for {wanted}.").format(
                    actual=display.with_unit(display.fixed(actual, 2), "dBm"),
                    wanted=display.with_unit(display.fixed(dbm, 2), "dBm"),
                )
                raise Fault(cause, _("Check the instrument's panel, or reset it."))
        return actual

    def switch_on(self) -> None:
        with self._turn:
            if self._retired:
                raise Stopped
            if not self._greeted:  # the link failed since the level was checked
                raise Fault(_("The connection was lost."), _("Check the cable and the adapter."))
            with self._conversation():
                self._switch(on=True)

    def switch_off(self) -> None:
        """Returns only when the generator has confirmed it."""
        with self._turn:
            for _attempt in range(2):  # the second on a port opened afresh
                with suppress(Fault):
                    self._confirm_off()
                    return
                self._hang_up()
        raise StateUnknown(str(self.address))

    def retire(self) -> None:
        """Off for good: a sweep that is still running in another thread cannot undo it."""
        self._retired = True
        self.switch_off()

    def _greet(self) -> None:
        self._synchronise(self.timeout)
        self._reset()

    def _reset(self) -> None:
        self._switch(on=False)
        for step in self.profile.setup:
            self._run(step)

    def _hang_up(self) -> None:
        # Commands may still get through when replies do not.
        if self._open_link:
            with suppress(Fault):
                self._write(self._output.off.send)
        super()._hang_up()

    def _confirm_off(self) -> None:
        usual, self.timeout = self.timeout, min(self.timeout, _OFF_WAIT_S)
        try:
            self._write(self._output.off.send)  # before anything that could take time
            if not self._greeted:
                self._synchronise(self.timeout)
            self._switch(on=False)
        finally:
            self.timeout = usual

    def _switch(self, *, on: bool) -> None:
        step = self._output.on if on else self._output.off
        self._send(step.send)
        deadline = self.clock.now() + _SWITCHING_S
        while not re.search(step.expect, answer := self._ask(step.ask), re.IGNORECASE):
            if self.clock.now() > deadline:
                cause = _("The output does not switch: {question} gives “{answer}”.")
                raise Fault(
                    cause.format(question=step.ask, answer=answer[:80]),
                    _("Check the instrument's panel, or reset it."),
                )
            self.clock.sleep(0.05)

    def _set(self, setting: Setting, value: str) -> float:
        self._send(setting.send.replace("{value}", value))
        return self._read_back(setting)

    def _read_back(self, setting: Setting) -> float:
        answer = self._ask(setting.ask)
        found = re.search(setting.pattern, answer)
        if found is None:
            raise replies.not_a_reading(answer)
        return replies.bare_number(found[1] or "")

    def _dbm(self, level: float) -> float:
        volts = _VOLTS_AT_0_DBM.get(self._output.level_unit)
        return to_db(level / volts) if volts else level
