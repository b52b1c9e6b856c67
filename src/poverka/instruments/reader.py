"""Voltmeters and receivers: instruments that give one value at a time."""

import re

from poverka.instruments import replies
from poverka.instruments.driver import Driver
from poverka.instruments.faults import Fault, NoAnswer, OffFrequency, Overload
from poverka.instruments.replies import Value
from poverka.language import display
from poverka.language.i18n import _

_NOT_READY_PAUSE_S = 0.05


class Reader(Driver):
    def read(self, signal_mhz: float | None = None) -> Value:
        """A fresh value. `signal_mhz` is where an analyser's peak must then be."""
        reading = self.profile.reading
        with self._conversation():
            unit = self._unit()
            line = self._polled_line() if reading.ask else self._streamed_line()
            status = self._ask(reading.ask_overload) if reading.ask_overload else "0"
            peak = self._ask(reading.ask_peak) if reading.ask_peak and signal_mhz else ""
        with self.named_faults():
            if int(replies.bare_number(status)) & reading.overload_bits:
                raise Overload
            if peak and signal_mhz:
                self._check_peak(replies.bare_number(peak), signal_mhz)
            if reading.ask and re.search(r",\s*[-+.\d]+(?:[eE,]|$)", line):
                raise replies.not_a_reading(line)  # several detectors or samples
            return replies.parse_reply(line, unit)

    def read_millivolts(self) -> float:
        with self.named_faults():
            return replies.in_millivolts(self.read())

    def read_in(self, unit: str, signal_mhz: float | None = None) -> float:
        with self.named_faults():
            return replies.in_meter_unit(self.read(signal_mhz), unit)

    def tune(self, frequency_mhz: float) -> None:
        with self._conversation():
            for command in self.profile.tune:
                self._send(command.replace("{value}", f"{frequency_mhz * 1e6:.10g}"))

    def _unit(self) -> str:
        reading = self.profile.reading
        unit = reading.unit or self.address.unit
        if reading.ask_unit:
            answer = self._ask(reading.ask_unit)
            known = (u for pattern, u in reading.units if re.search(pattern, answer, re.IGNORECASE))
            if not (unit := next(known, "")):
                cause = _("Unknown unit: “{text}”.").format(text=answer[:80])
                raise Fault(cause, _("Set the receiver to dBµV."))
        if reading.no_transducer and "/" not in unit:
            self._run(reading.no_transducer)  # a factor that the unit does not betray
        return unit

    def _streamed_line(self) -> str:
        line = self._link.read_fresh_line(self.clock.now() + self.timeout)
        return self._without_header(line)

    def _polled_line(self) -> str:
        reading, deadline = self.profile.reading, self.clock.now() + self.timeout
        for command in reading.before:
            self._send(command)
        while self.clock.now() < deadline:
            line = self._without_header(self._ask(reading.ask, deadline - self.clock.now()))
            if not (reading.not_ready and re.search(reading.not_ready, line)):
                return line
            self.clock.sleep(_NOT_READY_PAUSE_S)
        raise NoAnswer(_("Timed out: the reading is not ready."), _("Shorten the measuring time."))

    def _without_header(self, line: str) -> str:
        return re.sub(self.profile.reading.header, "", line, count=1).strip()

    def _check_peak(self, peak_hz: float, signal_mhz: float) -> None:
        if abs(peak_hz - signal_mhz * 1e6) > self.profile.reading.peak_within_hz:
            raise OffFrequency(
                _("The peak is at {peak}, not at the point's frequency.").format(
                    peak=display.quantity(peak_hz / 1e6, "MHz")
                ),
                _("It may be a station. Move the frequency inside its window."),
            )
