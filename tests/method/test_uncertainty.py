import math

import pytest
from GTC import sqrt as gtc_sqrt
from GTC import type_a, uncertainty, ureal
from pytest import approx

from poverka.method.field import Geometry, floor_ratio
from tests.support.sessions import judged

SLOPE = math.log(30 / 27) / math.log(12 / 9.79)  # the curve's segment that holds 11.82 mV
DB = 20 / math.log(10)


def relative_by_gtc(mhz, readings, stray_ratio, resolution, per_unit):
    """GTC differentiates the measurement model itself."""
    distance = 1.2 * ureal(1, 0.005 / math.sqrt(3))
    r_squared = distance**2 + 0.15**2 + 0.3**2
    field = (
        ureal(1, 0.06 / math.sqrt(3)) * ureal(1, 0.0005 / math.sqrt(3)) ** SLOPE / r_squared**1.5
    )
    if mhz > 10:
        field = field * gtc_sqrt(1 + (2 * math.pi * mhz / 299.792458) ** 2 * r_squared)
    mean = type_a.estimate(readings) + ureal(0, resolution / math.sqrt(12))
    shown = (1 + (mean - mean.x) / per_unit) * ureal(1, stray_ratio / math.sqrt(3))
    ratio = shown / field
    return uncertainty(ratio) / ratio.x


def without_biases(point):
    """U less the formula's and the floor's terms, which nec2c checks below."""
    sources = point.budget.sources
    return math.sqrt(point.uncertainty**2 - 4 * (sources["formula"] ** 2 + sources["floor"] ** 2))


@pytest.mark.parametrize(
    ("index", "mhz", "stray_db"), [(0, 0.01, 51.4 - 96.3968082), (8, 30, 53.5 - 98.4751743)]
)
def test_a_decibel_meter_agrees_with_gtc(index, mhz, stray_db):
    point = judged(meter__resolution=0.1).points[index]
    relative = relative_by_gtc(mhz, point.point.readings, 10 ** (stray_db / 20), 0.1, DB)
    assert without_biases(point) == approx(2 * relative * DB, rel=1e-6)


def test_a_linear_meter_agrees_with_gtc():
    readings = [69.0, 70.0, 72.5]
    point = judged(
        meter__unit="mV/m",
        meter__resolution=0.5,
        meter__bands__0__tolerance_db=None,
        meter__bands__0__tolerance_percent=25,
        points__0__readings=readings,
        points__0__stray=1.0,
    ).points[0]
    relative = relative_by_gtc(0.01, readings, 1 / 66.0450708, 0.5, 70.5)
    assert without_biases(point) == approx(200 * relative, rel=1e-6)


@pytest.mark.parametrize(
    ("a1", "a2", "distance", "mhz", "ratio"),
    [  # nec2c 1.3, over a perfectly conducting floor 1.75 m below the centres
        (0.15, 0.3, 1.2, 10, 0.9912),
        (0.15, 0.3, 1.2, 20, 0.9840),
        (0.15, 0.3, 1.2, 30, 0.9446),
        (0.1, 0.15, 0.6, 30, 0.9899),
        (0.15, 0.65, 2.6, 10, 1.0485),
        (0.15, 0.65, 2.6, 30, 0.9054),
    ],
)
def test_the_floor_agrees_with_nec2c(a1, a2, distance, mhz, ratio):
    assert floor_ratio(Geometry(a1, a2, distance), 1.75, mhz) == approx(ratio, abs=5e-4)


def test_the_floor_counts_over_root_three():
    budget = judged().points[8].budget
    assert budget.sources["floor"] == approx(-math.log(0.9446) / math.sqrt(3) * DB, abs=1e-3)


def test_the_formulas_own_bias_counts_whole():
    point = judged(
        meter__loops__0__radius_m=0.65,
        standard__antennas__0__radius_m=0.25,
        points__7__distance_m=2.8,
        points__7__frequency_mhz=10.0,
    ).points[7]
    by_formula_2 = 0.25**2 / (2 * (2.8**2 + 0.25**2 + 0.65**2) ** 1.5)
    by_nec2c = 1.521276e-03
    assert point.budget.sources["formula"] == approx(
        math.log(by_nec2c / by_formula_2) * DB, abs=3e-3
    )


def test_without_the_curve_the_thermoconverter_is_taken_as_square_law():
    point = judged(points__0__current_ma=29.8, equipment__0__error_percent=1.0).points[0]
    assert point.budget.sources["voltmeter"] == approx(0.5 / math.sqrt(3) * DB / 100)


@pytest.mark.parametrize(
    ("reading", "marginal", "verdict"),
    [(97.7, False, "fit"), (97.9, True, "fit"), (98.9, True, "unfit"), (99.1, False, "unfit")],
)
def test_marginal_on_either_side_of_the_limit_never_changes_the_verdict(reading, marginal, verdict):
    evaluation = judged(points__0__readings=[reading] * 3)  # U is 0.64 dB, and the limit 98.40
    assert (evaluation.points[0].marginal, evaluation.verdict) == (marginal, verdict)
