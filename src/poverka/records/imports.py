"""Calibration tables and sub-band lists, read from a user's table."""

import math
from collections.abc import Sequence
from itertools import pairwise

from msgspec.structs import replace

from poverka.language import display
from poverka.language.contradictions import flaw_problem
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.method import bounds
from poverka.method.bounds import Window
from poverka.method.consistency import Flaw
from poverka.method.meter import Band, Meter
from poverka.method.record import SMALLEST, Table, named
from poverka.method.units import FactorUnit, to_db
from poverka.records.table_reader import Column, Line, row_place

_PICOTESLA_ABOVE_SIEMENS_DB = to_db(0.4 * math.pi)  # µ0: 1 µA/m is 1.257 pT

_BAND = r"(номер |название )?(под)?диапазона?|(sub ?)?band( name| no)?"
_EDGE = r"( (частота|граница|диапазона|поддиапазона|frequency|freq))*"
_OF_WHAT = r"( (нагревателя|термопреобразователя|антенны|[iue]))*"
_CURRENT = rf"i|((heater |loop )?current|сила тока|ток){_OF_WHAT}"
_EMF = rf"[ue]|((thermo ?|thermal )?emf|voltage|(т ?|термо ?)?эдс|напряжение){_OF_WHAT}"
_FREQUENCY = r"f|freq|(frequency|частота)( f)?"


def curve_columns() -> list[Column]:
    return [
        Column("current", _("Current, mA"), _CURRENT, ("mA",)),
        Column("emf", _("EMF, mV"), _EMF, ("mV",)),
    ]


def factor_columns() -> list[Column]:
    names = r"[kк][aа]?|af|(antenna )?(factor|correction)( af| k)?|amplitude|поправка"
    names += (
        r"|(антенный )?(коэффициент|коэф|фактор)( антенны| калибровки| преобразования)*( [kк])?"
    )
    return [
        Column("band", _("Sub-band"), _BAND, required=False),
        Column("frequency", _("Frequency, MHz"), _FREQUENCY, ("MHz",)),
        Column("factor", _("Factor, dB/m"), names, ("dB/m", "dB(S/m)", "dB(pT/uV)")),
    ]


def band_columns() -> list[Column]:
    start = r"(f |частота |frequency )?(from|start|low(er)?|min|от|начало|начальная|нижняя|мин)"
    end = r"(f |частота |frequency )?(to|end|stop|high|upper|max|до|конец|конечная|верхняя|макс)"
    limit = r"tolerance|limit|(permitted )?error|допуск|предел( погрешности)?"
    limit += r"|(допускаемая |допустимая )?погрешность"
    return [
        Column("name", _("Sub-band"), f"{_BAND}|name|название|имя", required=False),
        Column("from", _("From, MHz"), f"{start}{_EDGE}|fmin|fн", ("MHz",)),
        Column("to", _("To, MHz"), f"{end}{_EDGE}|fmax|fв", ("MHz",)),
        Column("tolerance", _("Tolerance, dB"), limit, ("dB", "%"), required=False),
        Column("loop", _("Loop"), "loop|antenna|рамка( инп)?|антенна", required=False),
    ]


def reading_columns(unit: str) -> list[Column]:
    reading = r"(reading|r|отсчет|показани[ея]|измерение)( no)? ?"
    stray = r"stray( field)?|background|noise|фон|помех[аи]|паразитное( поле)?"
    return [
        Column("band", _("Sub-band"), _BAND, required=False),
        Column("frequency_mhz", _("Frequency, MHz"), _FREQUENCY, ("MHz",)),
        Column(
            "antenna", _("Antenna"), "(standard |образцовая )?(antenna|антенна)", required=False
        ),
        Column("distance_m", _("Distance, m"), "d|(distance|расстояние)( d)?", ("m",), False),
        Column("height_m", _("Height, m"), "height|высота( центров)?", ("m",), False),
        Column("stray", _("Stray"), stray, (unit,), False, unit),
        Column("emf_mv", _("EMF, mV"), _EMF, ("mV",), False),
        Column("current_ma", _("Current, mA"), _CURRENT, ("mA",), False),
        *(
            Column(
                f"{n}",
                _("Reading {number}").format(number=n),
                f"{reading}{n}",
                (unit,),
                n == 1,
                unit,
            )
            for n in range(1, bounds.READINGS + 2)  # a fourth, to refuse it rather than drop it
        ),
    ]


def curve_from(lines: Sequence[Line]) -> Table:
    # A graph starts at the origin, where the logarithms have no value.
    lines = [line for line in lines if any(line.values.values())]
    ordered = _in_order(lines, "current", "emf")
    for before, line in pairwise(ordered):
        if bounds.at_most(line.values["emf"], before.values["emf"]):
            raise Problem(
                _("The curve does not rise: the EMF is no higher than in row {row}.").format(
                    row=before.number
                ),
                _("Look for a typing slip in these two rows."),
                place=row_place(line.number),
            )
    if len(ordered) < 2:
        raise Problem(_("A curve needs at least two rows."), _("Check that it is the right file."))
    require_positive(ordered[0], "emf")
    return tuple((line.values["current"], line.values["emf"]) for line in ordered)


def factors_from(lines: Sequence[Line], needed: Window | None) -> tuple[Table, FactorUnit]:
    """`needed` is the range that the loop is used over, where its sub-bands are known."""
    ordered = _in_order(lines, "frequency", "factor")
    unit = ordered[0].units["factor"]
    for line in ordered:
        if line.units["factor"] != unit:
            cause = _("The factors are in different units.")
            raise Problem(cause, _("Use one unit throughout."), place=row_place(line.number))
    covered = Window(ordered[0].values["frequency"], ordered[-1].values["frequency"])
    touched = covered.overlap(bounds.FREQUENCY_MHZ)
    if not all(map(covered.holds, needed or ())) or touched.low > touched.high:
        raise Problem(
            _(
                "The table covers {covered}, so it does not cover the meter's range, {needed}."
            ).format(
                covered=display.window(covered, "MHz"),
                needed=display.window(needed or bounds.FREQUENCY_MHZ, "MHz"),
            ),
            _("Check the unit of frequency, and that it is this loop's table."),
        )
    shift = _PICOTESLA_ABOVE_SIEMENS_DB if unit == "dB(pT/uV)" else 0
    table = tuple((x.values["frequency"], round(x.values["factor"] - shift, 9)) for x in ordered)
    return table, "dB/m" if unit == "dB/m" else "dB(S/m)"


def with_band_factors(meter: Meter, lines: Sequence[Line]) -> Meter:
    """From a table with a Sub-band column. A sub-band with one row has a constant factor."""
    rows: dict[str, list[Line]] = {}
    for line in lines:
        if meter.loop_of(named(meter.bands, name := line.texts.get("band", ""))) is None:
            known = ", ".join(band.name for band in meter.bands)
            raise Problem(
                _("The session has nothing named “{name}”.").format(name=name),
                _("It must be one of: {values}.").format(values=known),
                place=row_place(line.number),
            )
        rows.setdefault(name, []).append(line)
    bands: list[Band] = []
    units: dict[str, FactorUnit] = {}
    for band in meter.bands:
        if own := rows.get(band.name):
            factors, unit = factors_from(own, band.verified_range if len(own) > 1 else None)
            if units.setdefault(band.loop, unit) != unit:
                raise Problem(
                    _("The factors are in different units."), _("Use one unit throughout.")
                )
            band = replace(band, factors=factors)
        bands.append(band)
    for loop in meter.loops:
        others = any(b.factors and b.name not in rows for b in meter.bands_on(loop.name))
        if (loop.factors or others) and units.get(loop.name, loop.factor_unit) != loop.factor_unit:
            cause = _("The other factors of loop “{name}” are in another unit.")
            raise Problem(cause.format(name=loop.name), _("Use one unit throughout."))
    loops = (replace(x, factor_unit=units.get(x.name, x.factor_unit)) for x in meter.loops)
    return replace(meter, bands=tuple(bands), loops=tuple(loops))


def bands_from(lines: Sequence[Line], loop: str) -> tuple[Band, ...]:
    """`loop` serves the rows that name none."""
    bands: dict[str, Band] = {}
    for number, line in enumerate(
        sorted(lines, key=lambda x: (x.values["from"], x.values["to"])), 1
    ):
        name, place = line.texts.get("name", str(number)), row_place(line.number)
        require_positive(line, "from", "tolerance")
        if line.values["to"] <= line.values["from"]:
            raise flaw_problem(Flaw.REVERSED, place=place)
        if name in bands:
            raise flaw_problem(Flaw.SAME_NAME, place=place)
        if not (own_loop := line.texts.get("loop", loop)):
            remedy = _("Add the column “Loop”, or choose one with --name.")
            raise Problem(_("It is not clear which loop this sub-band uses."), remedy, place=place)
        tolerance, percent = line.values.get("tolerance"), line.units.get("tolerance") == "%"
        limits = (None, tolerance) if percent else (tolerance, None)
        bands[name] = Band(name, own_loop, line.values["from"], line.values["to"], *limits)
    return tuple(bands.values())


def require_positive(line: Line, *keys: str) -> None:
    if any(line.values.get(key, 1) < SMALLEST for key in keys):
        cause, remedy = _("This value cannot be used."), _("It must be a plain number above zero.")
        raise Problem(cause, remedy, place=row_place(line.number))


def _in_order(lines: Sequence[Line], x: str, y: str) -> list[Line]:
    ordered: list[Line] = []
    for line in sorted(lines, key=lambda line: line.values[x]):
        require_positive(line, x)
        if not ordered or not bounds.at_most(line.values[x], ordered[-1].values[x]):
            ordered.append(line)
        elif line.values[y] != ordered[-1].values[y]:
            cause = _("It contradicts row {row}.").format(row=ordered[-1].number)
            raise Problem(cause, _("Keep one of them."), place=row_place(line.number))
    return ordered
