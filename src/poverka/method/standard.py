"""The means of verification (2.1): the standard set-up, its loops and the other equipment."""

from datetime import date
from typing import Annotated

from msgspec import Meta

from poverka.method import bounds, interpolation
from poverka.method.record import NonNegative, Positive, Record

VOLTMETER = "voltmeter"
GENERATOR = "generator"


class Antenna(Record, frozen=True):
    name: str = ""
    radius_m: Positive | None = None
    turns: Annotated[int, Meta(ge=1, le=10_000)] | None = None
    k: Positive | tuple[tuple[Positive, Positive], ...] | None = None  # a number, or MHz, k
    nominal_current_ma: Positive | None = None
    nominal_emf_mv: Positive | None = None
    curve: tuple[tuple[Positive, Positive], ...] = ()  # mA, mV

    def k_at(self, frequency_mhz: float) -> float | None:
        if isinstance(self.k, tuple):
            return interpolation.semilog(self.k, frequency_mhz)
        return self.k

    def current_at(self, emf_mv: float) -> float | None:
        """4.3.8."""
        return interpolation.loglog(interpolation.swapped(self.curve), emf_mv)

    def emf_for(self, current_ma: float) -> float | None:
        """An EMF to aim at or to stay under. Square-law off the curve, so never for a result."""
        on_curve = interpolation.loglog(self.curve, current_ma)
        if on_curve is not None or not (self.nominal_current_ma and self.nominal_emf_mv):
            return on_curve
        return self.nominal_emf_mv * (current_ma / self.nominal_current_ma) ** 2

    @property
    def overload_emf_mv(self) -> float | None:
        if self.nominal_current_ma is None:
            return None
        return self.emf_for(bounds.MOST_CURRENT_RATIO * self.nominal_current_ma)


class Standard(Record, frozen=True):
    type: str = ""
    serial: str = ""
    registry_number: str = ""
    certificate: str = ""
    valid_until: date | None = None
    error_percent: Positive | None = None
    field_range_a_m: tuple[Positive, Positive] | None = None
    antennas: tuple[Antenna, ...] = ()


class Equipment(Record, frozen=True):
    role: str = ""  # VOLTMETER and GENERATOR are required; any other word is kept as it is
    type: str = ""
    serial: str = ""
    registry_number: str = ""
    valid_until: date | None = None
    error_percent: NonNegative | None = None
