"""A simulated bench with random traits, and one thing that fails at a random moment."""

from poverka.instruments.driver import Wiring
from poverka.instruments.faults import Fault
from poverka.instruments.simulated.model import Source
from poverka.instruments.simulated.ports import DirectTransport
from tests.support.bench import bench_for

LEADS = ["voltmeter", "antenna", "receiver"]
LINKS = [
    (way, role)
    for way in ("cut", "mute", "late")
    for role in ("voltmeter", "generator", "receiver")
]


def unlucky_bench(worksheet, hands, chance):
    """Returns the bench, its wiring, and the true EMF at each point's last reading."""
    lag_s = chance.choice([0.05, 0.2, 0.5, 1.5, 3.0]) * chance.uniform(0.7, 1.4)
    bench = bench_for(
        worksheet,
        hands,
        inductance_uh=chance.uniform(0.1, 1.3),
        heater_ohm=chance.uniform(0, 25),
        lag_s=lag_s,
        emf_noise_mv=chance.choice([0.0001, 0.001, 0.003]),
        station_mhz=chance.choice([0.15, 0.45, 7.0, 99]),
        seed=chance.random(),
    )
    # Off it may hold any level. On, the heater has survived it so far.
    bench.source = Source(
        on=(on := chance.random() < 0.3),
        frequency_mhz=chance.choice([0.01, 30.0]),
        open_circuit_v=chance.uniform(0, 0.35 if on else 7),
        offset_v=chance.choice([0, 0.1 if on else 2]),
        high_z=chance.random() < 0.5,
        unit=chance.choice(["VPP", "VRMS"]),
    )
    mishap = chance.choice([None, "frozen", "frozen", *LEADS, *LEADS, *LINKS])
    fails_at = chance.uniform(0, 8 + 100 * lag_s)
    reading_s, step_v = (
        max(lag_s / 6, chance.choice([0.02, 0.4])),
        chance.choice([1e-9, 1e-6, 1e-5]),
    )
    holds_display_s = chance.choice([0, 0, 0.2, 0.5, 1.0])
    true_emf = {}

    class Unlucky(DirectTransport):
        last, renews_at = b"", 0

        def __init__(self, address, _profile):
            self.role = address.port.removeprefix("simulated-")
            super().__init__(bench, self.role)
            self.send(b"")

        def send(self, data):
            failed = mishap if bench.clock.now() > fails_at else None
            if failed in LEADS:
                with bench.changing():
                    bench.loose.add(failed)
            if failed == ("cut", self.role):
                raise Fault("The connection was lost.")
            super().send(data)
            if data.startswith(b"READ?"):
                bench.clock.sleep(reading_s)
                volts = round(float(self._answers) / step_v) * step_v
                renewed = bench.clock.now() >= self.renews_at and failed != "frozen"
                if renewed or not self.last:
                    self.last = f"{volts:+.8E}\r\n".encode()
                    self.renews_at = bench.clock.now() + holds_display_s
                self._answers = self.last
            if data.startswith(b"TRAC?") and bench.current_ma:
                true_emf[hands.current] = worksheet.evaluation.points[
                    hands.current
                ].antenna.emf_for(bench.current_ma)
            if failed == ("mute", self.role):
                self._answers = b""
            if failed == ("late", self.role):
                self._answers, self.last = self.last, self._answers

    return bench, Wiring(Unlucky, bench.clock), true_emf
