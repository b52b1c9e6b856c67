"""The meter under test, as its data sheet describes it."""

from typing import NamedTuple

from poverka.method import bounds
from poverka.method.bounds import Window
from poverka.method.record import Number, Positive, Record, named
from poverka.method.units import ErrorUnit, FactorUnit, MeterUnit


class Limit(NamedTuple):
    size: float
    unit: ErrorUnit


def limit_from(db: float | None, percent: float | None) -> Limit | None:
    if db is not None:
        return Limit(db, "dB")
    return None if percent is None else Limit(percent, "%")


class Loop(Record, frozen=True):
    name: str = ""
    radius_m: Positive | None = None
    factor_unit: FactorUnit | None = None
    factors: tuple[tuple[Positive, Number], ...] = ()  # MHz, dB


class Band(Record, frozen=True):
    name: str = ""
    loop: str = ""
    from_mhz: Positive | None = None
    to_mhz: Positive | None = None
    tolerance_db: Positive | None = None
    tolerance_percent: Positive | None = None

    @property
    def tolerance(self) -> Limit | None:
        return limit_from(self.tolerance_db, self.tolerance_percent)

    @property
    def edges(self) -> Window | None:
        if self.from_mhz is None or self.to_mhz is None:
            return None
        return Window(self.from_mhz, self.to_mhz)

    @property
    def verified_range(self) -> Window | None:
        """The part of the sub-band that the method covers, if there is one."""
        if self.edges is None:
            return None
        clipped = self.edges.overlap(bounds.FREQUENCY_MHZ)
        return None if bounds.at_least(clipped.low, clipped.high) else clipped


class Meter(Record, frozen=True):
    type: str = ""
    serial: str = ""
    inventory_number: str = ""
    name: str = ""
    modification: str = ""
    registry_number: str = ""
    before_1993: bool = False  # in service before 1 June 1993, so it may have no registry number
    unit: MeterUnit | None = None
    resolution: Positive | None = None
    imported: bool = False
    loops: tuple[Loop, ...] = ()
    bands: tuple[Band, ...] = ()

    @property
    def number(self) -> str:
        return self.serial or self.inventory_number

    @property
    def number_key(self) -> str:
        """Which of the two `number` is."""
        return "serial" if self.number == self.serial else "inventory_number"

    def loop_of(self, band: Band | None) -> Loop | None:
        return named(self.loops, band.loop) if band else None

    def range_of(self, loop: str) -> Window | None:
        """The frequencies over which a loop is verified."""
        own = (band.verified_range for band in self.bands if band.loop == loop)
        edges = [edge for window in own if window for edge in window]
        return Window(min(edges), max(edges)) if edges else None
