"""read, sweep and simulate."""

import os
import threading
from pathlib import Path
from typing import Annotated

import typer

from poverka.cli import output, settings
from poverka.cli.output import AsJson
from poverka.cli.screens import Instrument, SessionPath, overrides_of
from poverka.language import display
from poverka.language.i18n import _
from poverka.language.problem import Problem
from poverka.language.quantities import find_unit, parse_quantity


def read(
    instrument: Annotated[str, typer.Argument(metavar="PROFILE@PORT", show_default=False)],
    count: Annotated[int, typer.Option(min=1, help=_("How many readings."))] = 1,
    timeout: Annotated[str, typer.Option(metavar="S", help=_("Seconds to wait for each."))] = "",
    unit: Annotated[str, typer.Option(metavar="U", help=_("For lines that carry none."))] = "",
    raw: Annotated[bool, typer.Option("--raw", help=_("Show the raw traffic too."))] = False,
    as_json: AsJson = False,
) -> None:
    from poverka.bench.probing import Probe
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


def sweep(
    context: typer.Context,
    file: SessionPath,
    voltmeter: Instrument = None,
    generator: Instrument = None,
    receiver: Instrument = None,
    as_json: AsJson = False,
) -> None:
    from poverka.cli.unattended import sweep_file

    overrides = overrides_of(context, voltmeter=voltmeter, generator=generator, receiver=receiver)
    raise typer.Exit(sweep_file(file, overrides, as_json=as_json))


def simulate(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help=_("The session whose meter stands on the bench.")),
    ] = None,
    error_db: Annotated[float, typer.Option(help=_("The planted error's swing, in dB."))] = 0.8,
    lag: Annotated[float, typer.Option(min=0.001, help=_("The heater's lag, in seconds."))] = 0.1,
    as_json: AsJson = False,
) -> None:
    from poverka.bench import practice
    from poverka.bench.emergency import on_termination
    from poverka.instruments.simulated.model import Traits
    from poverka.instruments.simulated.ports import PtyServer

    if os.name == "nt":
        raise Problem(_("Windows has no pseudo-terminals."), _("Use poverka demo."))
    bench = practice.bench_for(file, Traits(error_swing_db=error_db, lag_s=lag))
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
