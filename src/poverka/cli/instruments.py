"""read, sweep and simulate."""

import os
import sys
import threading
from pathlib import Path

import click

from poverka.cli import options, output, settings
from poverka.language import display
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.language.quantities import find_unit, parse_quantity


@click.command("read", help=_("Try an instrument."))
@click.argument("instrument", metavar="PROFILE@PORT")
@click.option(
    "--count", metavar="N", type=click.IntRange(1), default=1, help=_("How many readings.")
)
@click.option("--timeout", metavar="S", default="", help=_("Seconds to wait for each."))
@click.option("--unit", metavar="U", default="", help=_("For lines that carry none."))
@click.option("--raw", is_flag=True, help=_("Show the raw traffic too."))
@options.as_json
def read(instrument: str, count: int, timeout: str, unit: str, raw: bool, as_json: bool) -> None:
    from poverka.bench.automation.probing import Probe
    from poverka.instruments.faults import shown

    def overhear(direction: str, data: bytes) -> None:
        if raw:
            settings.warn(f"{direction} {shown(data)}")

    if unit and not find_unit(unit):
        raise Problem(_("Unknown unit: “{text}”.").format(text=unit), _("Give one such as mV."))
    probe = Probe(settings.current.workspace, instrument, overhear, unit=find_unit(unit) or "")
    if timeout:
        probe.driver.timeout = max(parse_quantity(timeout), 0.01)
    try:
        for _reading in range(count):
            values = probe.read()
            for value in values:
                if as_json:
                    output.emit({"value": value.number, "unit": value.unit})
                else:
                    output.say(display.quantity(*value))
            if not values:
                settings.warn(f"{probe.driver.identity}. {_('The generator is off.')}")
    finally:
        probe.driver.close()


@click.command("sweep", help=_("Measure the pending points with no operator."))
@options.session_file
@options.instruments
@options.as_json
def sweep(file: Path, as_json: bool, **overrides: str | None) -> None:
    from poverka.cli.unattended import sweep_file

    sys.exit(sweep_file(file, options.overrides_of(overrides), as_json=as_json))


@click.command("simulate", help=_("Serve the simulated bench on pseudo-terminals."))
@click.argument("file", type=options.PATH, required=False)
@click.option(
    "--error-db", default="0.8", metavar="DB", help=_("The planted error's swing, in dB.")
)
@click.option("--lag", default="0.1", metavar="S", help=_("The heater's lag, in seconds."))
@options.as_json
def simulate(file: Path | None, error_db: str, lag: str, as_json: bool) -> None:
    from poverka.bench.emergency import on_termination
    from poverka.bench.practice import invented
    from poverka.instruments.simulated.model import Traits
    from poverka.instruments.simulated.ports import PtyServer

    if os.name == "nt":
        raise Problem(_("Windows has no pseudo-terminals."), _("Use poverka demo."))
    bench = invented.bench_for(
        file,
        Traits(
            error_swing_db=parse_quantity(error_db, "dB"), lag_s=max(parse_quantity(lag), 0.001)
        ),
    )
    ended = threading.Event()
    on_termination(lambda _number: ended.set())
    with PtyServer(bench) as server:
        if as_json:
            output.emit(server.addresses)
        else:
            for role, address in server.addresses.items():
                output.say(f"{role:<10} {address}")
        settings.warn(_("The bench is simulated. Ctrl+C stops it."))
        ended.wait()
    peak = display.fixed(bench.peak_current_ratio, 3)
    settings.warn(_("The highest current was {ratio} of nominal.").format(ratio=peak))
