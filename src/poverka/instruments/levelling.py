"""Bringing the loop's current up to its target without ever harming the thermoconverter.

The current is at most the generator's short-circuit current, whatever the loop. So the first two
levels are safe even if the voltmeter lies. Only when the EMF has followed both does the level go
higher, from the larger of the measured and the predicted current. docs/instruments.md has more.
"""

import math
from collections.abc import Callable

from poverka.instruments.faults import Fault, OutOfReach
from poverka.instruments.generator import LEVEL_ROUNDING_DB, Generator, short_circuit_dbm
from poverka.instruments.settling import STEADY_FOR_S, settled_after_step
from poverka.language import display
from poverka.language.i18n import _
from poverka.method.standard import Antenna
from poverka.method.target import Target
from poverka.method.units import from_db, to_db

# As parts of the nominal EMF
_COLD = 0.001
_STILL_HOT = 0.03
_ANSWER = 0.002
_NOISE = 0.00002

_ANSWER_WITHIN_S = 8.0
_SETTLE_WITHIN_S = 120.0
_LEAST_WAIT_S = 0.3
_PACE_S = 0.02

_APPROACH = 0.9  # of the target current: where a long step lands
_NEAR = 0.75  # from here one step may go the whole way
_LEAST_STEP_DB = 0.1
_MOST_STEPS = 10


def blind_level(current_ma: float) -> float:
    """The level for an EMF that has not answered yet: half of this current, at the very most."""
    return math.floor((short_circuit_dbm(current_ma / 2) - LEVEL_ROUNDING_DB) * 10) / 10


class Leveller:
    """For one antenna at one frequency. The caller switches the output off on every way out."""

    def __init__(
        self, generator: Generator, read_emf: Callable[[], float], antenna: Antenna, target: Target
    ) -> None:
        self._generator = generator
        self._clock = generator.clock
        self._read_emf = read_emf
        self._antenna = antenna
        self._target = target
        self._aim_ma = self._current(target.aim)
        self._patience_s = _LEAST_WAIT_S  # grows with the lag that the readings show
        self._repeat_s = STEADY_FOR_S
        self._latest = 0.0
        self.safe_dbm = blind_level(min(self._aim_ma, antenna.nominal_current_ma or 0))

    def watch(self) -> float:
        """One reading of the EMF, which must not show an overload."""
        started = self._clock.now()
        emf = self._latest = self._read_emf()
        if abs(emf) > self._target.overload:
            raise Fault(
                _("Overload: the EMF is {value}.").format(value=_millivolts(emf)),
                _("Check that the right antenna is connected, and have it checked."),
            )
        self._clock.sleep(_PACE_S - (self._clock.now() - started))
        return emf

    def cool(self) -> float:
        """With the output off, wait for the last point's heat to go."""
        cold = _COLD * self._target.nominal
        emf = self.watch()
        if abs(emf) > cold:
            emf = self._settled(enough=lambda emf: abs(emf) <= cold)
        if abs(emf) > _STILL_HOT * self._target.nominal:
            raise Fault(
                _("The EMF stays at {value} with the output off.").format(value=_millivolts(emf)),
                _("Check the voltmeter's leads, and that this generator feeds the antenna."),
            )
        return emf

    def check_antenna(self, weakest_ma: float) -> None:
        """Make sure that a frailer antenna is not on the bench, at a level that it would bear."""
        level = self._generator.set_level(blind_level(weakest_ma))
        cold = self.cool()
        self._generator.switch_on()
        most_ma = from_db(level - short_circuit_dbm(1.0))
        most = 1.3 * (self._antenna.emf_for(most_ma) or 0) + _ANSWER * self._target.nominal
        emf = self._settled(floor=_ANSWER / 10) - cold
        self._generator.switch_off()
        if emf > most:
            raise Fault(
                _("The EMF is too high for antenna “{name}”.").format(name=self._antenna.name),
                _("Check that the right antenna is connected."),
            )

    def level(self) -> float:
        """From the output off to a settled EMF inside the zone."""
        level = self._generator.set_level(self.safe_dbm)
        emf = self._first_answer()
        believed, ceiling = self._current(emf), short_circuit_dbm(self._aim_ma)
        for _step in range(_MOST_STEPS):
            goal = self._aim_ma * (1 if believed >= _NEAR * self._aim_ma else _APPROACH)
            change = to_db(goal / believed)
            if emf < self._target.aim:
                change = max(change, _LEAST_STEP_DB)
            wanted = min(level + change, ceiling)
            reached = self._generator.set_level(wanted)
            at_limit = reached < wanted - LEVEL_ROUNDING_DB
            if at_limit and reached < level + _LEAST_STEP_DB:
                break
            before, emf = self._current(emf), self._settled()
            self._check_follows(before, emf, reached - level)
            if self._target.zone.holds(emf) and (at_limit or self._has_margin(emf)):
                return emf
            believed = max(self._current(emf), before * from_db(reached - level))
            level, ceiling = reached, math.inf
        if self._target.zone.holds(emf):
            return emf
        raise OutOfReach(
            _("The generator cannot reach the current: the EMF stops at {value}.").format(
                value=_millivolts(emf)
            ),
            _("Use an antenna of lower nominal current or smaller size (4.3.15, note 1)."),
        )

    def hold(self) -> float:
        """The EMF after long enough for a lost current to show in it."""
        until = self._clock.now() + self._patience_s / 4
        emf = self.watch()
        while self._clock.now() < until:
            emf = self.watch()
        return emf

    def release(self, emf: float) -> None:
        """Switch off and see the EMF fall. A voltmeter that had frozen on the way would not."""
        self._generator.switch_off()
        deadline = self._clock.now() + self._patience_s + _ANSWER_WITHIN_S
        while self.watch() > 0.9 * emf:
            if self._clock.now() > deadline:
                raise _not_following()

    def _first_answer(self) -> float:
        cold = self.cool()
        self._generator.switch_on()
        self._repeat_s = STEADY_FOR_S  # cooling a cold heater has told nothing of its lag
        started = self._clock.now()
        while (emf := self.watch()) < max(cold, 0) + _ANSWER * self._target.nominal:
            if emf < cold - _STILL_HOT * self._target.nominal:
                raise Fault(_("The EMF is negative."), _("Swap the voltmeter's leads."))
            if self._clock.now() > started + _ANSWER_WITHIN_S:
                raise Fault(
                    _("The EMF does not answer the generator."),
                    _("Check the voltmeter's leads, the antenna's cable and the thermoconverter."),
                )
        emf = self._settled()
        if emf < _ANSWER * self._target.nominal / 2:
            raise _not_following()
        return emf

    def _settled(
        self, enough: Callable[[float], bool] = lambda _emf: False, floor: float = _NOISE
    ) -> float:
        # Some voltmeters repeat their display until it is renewed, so a repeat is no new reading.
        # It tells something only when it has lasted longer than any display is held.
        started = moved = self._clock.now()
        values, last = [], self._latest
        while (waited := self._clock.now() - started) < _SETTLE_WITHIN_S:
            emf, final = self.watch(), None
            if enough(emf):
                return emf
            if emf != last:
                last, moved = emf, self._clock.now()
                values.append(emf)
                final = settled_after_step(values, floor * self._target.nominal)
            elif self._clock.now() - moved >= (self._repeat_s if values else STEADY_FOR_S):
                final = emf
            if final is not None and waited >= self._patience_s:
                self._patience_s = max(self._patience_s, 0.6 * (moved - started))
                self._repeat_s = min(STEADY_FOR_S, self._patience_s * 2)
                return final
        raise Fault(
            _("The EMF does not settle."), _("Check the leads, and shield it from draughts.")
        )

    def _check_follows(self, before_ma: float, emf: float, step_db: float) -> None:
        followed_db = to_db(self._current(emf) / before_ma)
        short_by_db = (step_db - followed_db) * math.copysign(1, step_db)
        if emf <= 0 or short_by_db > min(abs(step_db) / 2, 2.0):
            raise _not_following()

    def _has_margin(self, emf: float) -> bool:
        """Not so near an edge that drift would take it out during the readings."""
        low, high = self._target.zone
        margin = min(0.007 * emf, (high - low) / 4)
        return low + margin <= emf <= high - margin

    def _current(self, emf: float) -> float:
        return self._antenna.current_for(max(emf, 0)) or 0


def _not_following() -> Fault:
    return Fault(
        _("The EMF has ceased to follow the level."),
        _("Check the voltmeter's leads, the antenna's cable and the thermoconverter."),
    )


def _millivolts(emf: float) -> str:
    return display.with_unit(display.brief(emf), "mV")
