"""The rows that describe a meter type: in a session, and in the laboratory's register."""

from typing import get_args

from poverka.language import display
from poverka.language.i18n import _
from poverka.language.labels import label
from poverka.language.quantities import unit_name
from poverka.method import bounds
from poverka.method.interpolation import span
from poverka.method.meter import Band, Loop
from poverka.method.units import FactorUnit, MeterUnit, is_decibel
from poverka.tui.app import PoverkaApp
from poverka.tui.forms.fields import Fields, next_name
from poverka.tui.forms.lists import list_rows
from poverka.tui.forms.rows import Link, Row, Section
from poverka.tui.lab.import_page import ImportPage
from poverka.tui.lab.table_page import FACTORS, table_link

_COMMONEST_FIRST = sorted(get_args(MeterUnit), key=lambda unit: not unit.startswith("dB"))


def type_rows(app: PoverkaApp, meter: Fields) -> list[Row]:
    def new_loop() -> Loop:
        return Loop(next_name([loop.name for loop in meter.get("loops")], "A"))

    def new_band() -> Band:
        bands, loops = meter.get("bands"), meter.get("loops")
        last = bands[-1] if bands else Band(loop=loops[0].name if loops else "")
        name = next_name([band.name for band in bands], "I")
        return Band(name, last.loop, last.to_mhz, None, last.tolerance_db, last.tolerance_percent)

    return [
        Section(_("Type, from its data sheet")),
        meter.text(
            "type", _("It is entered once, then offered for each new verification."), required=True
        ),
        meter.choice(
            "unit",
            {unit: unit_name(unit) for unit in _COMMONEST_FIRST},
            _("What its scale shows. A receiver in dBµV needs its loop's antenna factors."),
        ),
        Section(label("meter.loops")),
        *list_rows(
            app,
            meter,
            "loops",
            describe=_describe_loop,
            item_rows=_loop_rows,
            new_item=new_loop,
            add_label=_("Add a loop"),
            hint=_("The method covers loops up to 1300 mm across."),
        ),
        Section(label("meter.bands")),
        *list_rows(
            app,
            meter,
            "bands",
            describe=_describe_band,
            item_rows=_band_rows,
            new_item=new_band,
            add_label=_("Add a sub-band"),
            hint=_("4.3.1  Each sub-band is measured at its start, middle and end."),
            continues_last=True,
        ),
        Link(
            _("Import sub-bands from a table"), lambda: app.show(ImportPage(meter.subject, "bands"))
        ),
    ]


def detail_rows(meter: Fields) -> list[Row]:
    resolution = meter.number(
        "resolution", _("One step of the display, for the uncertainty budget."), required=False
    )
    return [
        meter.yes_no(
            "imported", _("Only an imported meter may have a limit under 1.5 dB (15.8 %).")
        ),
        resolution,
        meter.text("name", _("For the certificate. If empty: “Field-strength meter”.")),
        meter.text("modification", _("Needed for the Arshin upload.")),
        meter.text("registry_number", _("Needed for the Arshin upload.")),
        meter.yes_no("before_1993", _("Such a meter may have no registry number.")),
    ]


def _describe_loop(loop: Loop) -> tuple[str, str]:
    radius = f"A2 = {display.quantity(loop.radius_m, 'm')}" if loop.radius_m else ""
    return _("Loop {name}").format(name=loop.name), radius


def _loop_rows(app: PoverkaApp, loop: Fields) -> list[Row]:
    rows: list[Row] = [
        loop.text("name", required=True),
        loop.number(
            "radius_m",
            _("4.3.9  Half the mean diameter. You may type 30 cm."),
            bounds.LOOP_RADIUS_M,
        ),
    ]
    meter = Fields(loop.subject).get("meter")
    if meter.unit == "dBuV":
        units = {unit: unit_name(unit) for unit in get_args(FactorUnit)}
        rows.append(loop.choice("factor_unit", units, _("dB/m gives E; dB(S/m) gives H.")))
        rows.append(factors := table_link(app, loop, FACTORS))
        if (needed := meter.range_of(loop.get("name"))) and not factors.wanted:
            factors.wanted = not all(map(span(loop.get("factors")).holds, needed))
            factors.aside = display.window(needed, "MHz")
    return rows


def _describe_band(band: Band) -> tuple[str, str]:
    parts = (
        display.window(band.edges, "MHz", digits=6) if band.edges else "",
        f"±{display.quantity(*band.tolerance)}" if band.tolerance else "",
        _("loop {name}").format(name=band.loop) if band.loop else "",
    )
    return _("Sub-band {name}").format(name=band.name), ", ".join(filter(None, parts))


def _band_rows(_app: PoverkaApp, band: Fields) -> list[Row]:
    meter = Fields(band.subject, ("meter",))
    loops = {loop.name: loop.name for loop in meter.get("loops")}
    edge = _("As on the data sheet. You may type 150 kHz. Only 0.01–30 MHz is verified.")
    rows: list[Row] = [
        band.text("name", required=True),
        band.number("from_mhz", edge),
        band.number("to_mhz", edge),
        band.either(
            ("tolerance_db", "tolerance_percent"),
            _("4.3.15  From the data sheet. Add the unit to change it: 2 dB or 25 %."),
            second=not is_decibel(meter.get("unit") or "dB"),
        ),
    ]
    only_one = list(loops) == [band.get("loop")]
    return rows if only_one else [*rows, band.choice("loop", loops)]
