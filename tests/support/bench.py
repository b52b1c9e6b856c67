"""Sweeps of the simulated bench."""

from poverka.bench.automation.connections import Connections
from poverka.bench.automation.live_emf import LiveEmf
from poverka.bench.automation.sweep import Sweep
from poverka.bench.practice import invented
from poverka.instruments.clock import Clock
from poverka.instruments.simulated.model import Bench, Traits
from poverka.instruments.simulated.ports import ADDRESSES, direct_wiring
from poverka.records.register import Instruments


class SimulatedClock(Clock):
    def __init__(self):
        self._now = 0.0

    def now(self):
        return self._now

    def sleep(self, seconds):
        self._now += max(seconds, 0)


class Hands:
    """An operator who changes the loop when asked, and takes notes."""

    def __init__(self):
        self.skips, self.changes = {}, []
        self.current = 0

    def progress(self, index, stage):
        self.current = index

    def skipped(self, index, why):
        self.skips[index] = str(why)

    def rearrange(self, index):
        self.changes.append(index)
        return True

    def unconfirmed(self, question):
        raise question

    def ask_for(self, spot):
        raise AssertionError("the receiver is connected")


def bench_for(worksheet, hands, clock=None, **traits):
    return Bench(
        lambda: worksheet.evaluation.points[hands.current],
        Traits(**traits),
        clock or SimulatedClock(),
    )


def sweep(worksheet, bench, hands, addresses=ADDRESSES, wiring=None):
    if addresses is ADDRESSES:
        wiring = wiring or direct_wiring(bench)
    connections = Connections(worksheet.workspace, Instruments(**addresses), wiring)
    try:
        Sweep(worksheet, connections, LiveEmf(connections.voltmeter, lambda: None), hands).run()
    finally:
        for driver in (connections.generator, connections.voltmeter, connections.receiver):
            if driver:
                driver.close()


def found_error_db(result):
    """Against the exact field, as the error is planted."""
    return result.mean - result.reading_for(result.h_exact_a_m)


def served(path, **traits):
    """The bench of `poverka simulate`, but in this process, where its state can be seen."""
    return invented.bench_for(path, Traits(**{"lag_s": 0.02, **traits}))


def options(server):
    roles = ("voltmeter", "generator", "receiver")
    return [part for role in roles for part in (f"--{role}", server.addresses[role])]
