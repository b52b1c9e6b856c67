import random

import pytest
from pytest import approx

from poverka import Problem, load_session
from poverka.bench import point_work
from poverka.bench.desk import Desk
from poverka.instruments.clock import Clock
from poverka.instruments.simulated.ports import PtyServer
from tests.support.bench import Hands, bench_for, found_error_db, sweep
from tests.support.mishaps import unlucky_bench
from tests.support.sessions import antenna, changed, example, two_loops, unmeasured, write


@pytest.fixture
def desk_with(workspace):
    desks = []

    def make(data):
        desks.append(Desk.open(write(workspace.sessions / f"{len(desks)}.toml", data), workspace))
        return desks[-1]

    yield make
    for desk in desks:
        desk.close()


def swept(desk, **traits):
    hands = Hands()
    bench = bench_for(desk, hands, **traits)
    sweep(desk, bench, hands)
    assert not bench.source.on
    return bench, hands


@pytest.mark.parametrize(("swing_db", "verdict"), [(0.8, "fit"), (3.0, "unfit")])
def test_33_points_over_pseudo_terminals_find_the_planted_errors(desk_with, swing_db, verdict):
    desk, hands = desk_with(unmeasured(two_loops())), Hands()
    bench = bench_for(desk, hands, Clock(), lag_s=0.01, error_swing_db=swing_db)
    with PtyServer(bench) as server:
        sweep(desk, bench, hands, server.addresses)
    assert (desk.evaluation.verdict, hands.changes, hands.skips) == (verdict, [21], {})
    for result in desk.evaluation.points:
        planted = bench.traits.planted_error_db(result.point.frequency_mhz)
        assert found_error_db(result) == approx(planted, abs=0.05)
    assert load_session(desk.path) == desk.session


@pytest.mark.parametrize("hundred", range(10))
def test_a_thousand_unlucky_benches_burn_nothing_and_store_nothing_wrong(desk_with, hundred):
    endings = set()
    for seed in range(100 * hundred, 100 * hundred + 100):
        chance, data = random.Random(seed), unmeasured(two_loops())
        data["meter"]["bands"] = [band := chance.choice(data["meter"]["bands"])]
        data["points"] = [point for point in data["points"] if point["band"] == band["name"]]
        desk, hands = desk_with(data), Hands()
        bench, wiring, true_emf = unlucky_bench(desk, hands, chance)
        try:
            sweep(desk, bench, hands, wiring=wiring)
            endings.add("complete")
        except Problem as problem:
            endings.add(problem.cause[:20])
            assert not bench.source.on or "unknown" in problem.cause, seed
        assert bench.peak_current_ratio <= 1.05, seed
        for index, result in enumerate(desk.evaluation.points):
            if not result.point.blank:
                planted = bench.traits.planted_error_db(result.point.frequency_mhz)
                assert result.valid, seed
                assert found_error_db(result) == approx(planted, abs=0.05), seed
                assert result.point.emf_mv == approx(true_emf[index], rel=0.01), seed
        desk.close()
    assert "complete" in endings and len(endings) > 4


def test_the_log_names_the_instruments_and_the_session_becomes_simulated(desk_with):
    desk = desk_with(unmeasured(example(), start=8))
    swept(desk)
    sources = {e.field.rpartition(".")[2]: e.source for e in desk.session.log.entries}
    assert sources["emf_mv"].startswith("34401a@") and "34401A" in sources["emf_mv"]
    assert sources["readings"].startswith("esr@") and sources["stray"].startswith("esr@")
    assert desk.session.verification.simulated
    assert desk.session.points[0].readings == (97.2, 97.3, 97.4)


def test_it_moves_off_a_station_inside_the_window(desk_with):
    desk = desk_with(unmeasured(example()))
    swept(desk, station_mhz=0.875)
    assert 0.7 <= desk.session.points[4].frequency_mhz <= 1.05
    assert desk.session.points[4].frequency_mhz != 0.875
    assert desk.evaluation.verdict == "fit"


@pytest.mark.parametrize(
    ("traits", "advice"),
    [
        ({"strongest_dbm": 15}, "antenna of lower nominal current"),
        ({"meter_overload_db": -3}, "weaker antenna"),
        ({"floor_db": -25}, "stray field is too strong"),
    ],
)
def test_a_point_that_cannot_be_measured_is_left_with_advice(desk_with, traits, advice):
    desk = desk_with(unmeasured(example(), start=8))
    _bench, hands = swept(desk, **traits)
    assert advice in hands.skips[8]
    assert desk.session.points[8].blank


def test_an_invalid_placement_is_not_powered_at_all(desk_with):
    desk = desk_with(changed(unmeasured(example(), start=8), points__8__distance_m=0.5))
    bench, hands = swept(desk)
    assert "Distance" in hands.skips[8] and bench.peak_current_ratio == 0


def test_a_reduced_current_is_levelled_into_the_standards_range(desk_with):
    desk = desk_with(changed(example(), points=[], meter__loops__0__radius_m=0.15))
    point_work.plan(desk)
    bench, _hands = swept(desk)
    assert desk.evaluation.verdict == "fit" and 0.316 < bench.peak_current_ratio < 0.53


def test_a_loose_voltmeter_lead_keeps_the_current_under_half_of_nominal(desk_with):
    desk, hands = desk_with(unmeasured(example())), Hands()
    bench = bench_for(desk, hands, heater_ohm=0)
    bench.loose.add("voltmeter")
    with pytest.raises(Problem, match="does not answer the generator"):
        sweep(desk, bench, hands)
    assert 0 < bench.peak_current_ratio <= 0.5 and not bench.source.on


def test_a_frailer_antenna_left_on_the_bench_is_noticed_before_it_is_harmed(desk_with):
    data = unmeasured(example())
    data["standard"]["antennas"].append(antenna(5.0))
    desk = desk_with(data)
    bench = bench_for(desk_with(changed(data, points__0__antenna="5 mA")), Hands())
    with pytest.raises(Problem, match="too high for antenna"):
        sweep(desk, bench, Hands())
    assert bench.peak_current_ratio <= 0.5


def test_an_antenna_factor_is_never_added_twice(desk_with):
    loop = {
        "name": "main",
        "radius_m": 0.3,
        "factor_unit": "dB/m",
        "factors": [[0.01, 20], [30, 20]],
    }
    desk = desk_with(changed(unmeasured(example()), meter__unit="dBuV", meter__loops=[loop]))
    with_transducer = bench_for(desk_with(example()), Hands())
    with pytest.raises(Problem, match="exactly once"):
        sweep(desk, with_transducer, Hands())
    swept(desk)
    assert desk.evaluation.verdict == "fit"


def test_another_antennas_curve_is_noticed_before_any_power(desk_with):
    data = unmeasured(two_loops(), start=32)
    desk = desk_with(changed(data, standard__antennas__1__curve=antenna(30.0)["curve"]))
    bench, hands = swept(desk)
    assert "not the nominal current" in hands.skips[32] and bench.peak_current_ratio == 0


def test_a_stronger_antenna_left_on_the_bench_does_not_fail_the_meter(desk_with):
    desk = desk_with(unmeasured(two_loops(), start=21))
    left = desk_with(
        changed(
            two_loops(), points__0__antenna="30 mA", points__0__distance_m=0.6, points__0__band="8"
        )
    )
    with pytest.raises(Problem, match="what antenna “30 mA” would give"):
        sweep(desk, bench_for(left, Hands()), Hands())
    assert desk.session.points[21].blank


def test_a_resumed_sweep_starts_with_what_it_asked_to_be_set_up(desk_with):
    desk = desk_with(unmeasured(two_loops(), start=19))
    leaving = Hands()
    leaving.rearrange = lambda _index: False
    sweep(desk, bench_for(desk, leaving), leaving)
    point_work.measure_again(desk, 19, "a station")
    _bench, hands = swept(desk)
    assert hands.changes == [19]
