"""Each bound of the method: at it, and just past it."""

import math
from datetime import date

import pytest

from tests.support.sessions import changed, example, judged

R_CUBED = (1.2**2 + 0.15**2 + 0.3**2) ** 1.5
H_AT_30_MA = 1.012 * 0.03 * 0.15**2 / (2 * R_CUBED)
REFERENCE = 20 * math.log10(120 * math.pi * H_AT_30_MA * 1e6)
AT_30_MA = {"points__0__emf_mv": 12.0}
DAY, DAY_BEFORE = date(2026, 12, 18), date(2026, 12, 17)

# key, at the bound, just past it, clause, and what must be changed first
BLOCKING = [
    ("meter__loops__0__radius_m", 0.65, 0.6501, "scope", {"points": []}),
    ("meter__bands__0__tolerance_db", 1.5, 1.499, "scope", {}),
    (
        "meter__bands__0__tolerance_percent",
        15.8,
        15.79,
        "scope",
        {"meter__bands__0__tolerance_db": None},
    ),
    ("points__0__frequency_mhz", 0.01, 0.00999, "scope", {"meter__bands__0__from_mhz": 0.009}),
    ("points__8__frequency_mhz", 30, 30.001, "scope", {"meter__bands__2__to_mhz": 32}),
    ("points__2__frequency_mhz", 0.15, 0.1501, "scope", {}),
    ("points__3__frequency_mhz", 0.15, 0.1499, "scope", {}),
    ("standard__error_percent", 7.5, 7.501, "2.1", {}),
    ("equipment__0__error_percent", 1, 1.001, "2.1", {}),
    ("standard__valid_until", DAY, DAY_BEFORE, "2.1", {}),
    ("equipment__0__valid_until", DAY, DAY_BEFORE, "2.1", {}),
    ("equipment__1__valid_until", DAY, DAY_BEFORE, "2.1", {}),
    ("standard__field_range_a_m", [H_AT_30_MA, 1], [H_AT_30_MA * 1.0001, 1], "2.1", {"points": 1}),
    (
        "standard__field_range_a_m",
        [1e-6, H_AT_30_MA],
        [1e-6, H_AT_30_MA * 0.9999],
        "2.1",
        {"points": 1},
    ),
    ("conditions__temperature_c", 15, 14.99, "3.1", {}),
    ("conditions__temperature_c", 25, 25.01, "3.1", {}),
    ("conditions__pressure_kpa", 96, 95.99, "3.1", {}),
    ("conditions__pressure_kpa", 104, 104.01, "3.1", {}),
    ("conditions__pressure_mmhg", 720, 719.9, "3.1", {"conditions__pressure_kpa": None}),
    ("conditions__pressure_mmhg", 780, 780.1, "3.1", {"conditions__pressure_kpa": None}),
    ("conditions__humidity_percent", 50, 49.9, "3.1", {}),
    ("conditions__humidity_percent", 80, 80.1, "3.1", {}),
    ("conditions__mains_v", 215.6, 215.59, "3.1", {}),
    ("conditions__mains_v", 224.4, 224.41, "3.1", {}),
    ("conditions__mains_hz", 49.5, 49.49, "3.1", {}),
    ("conditions__mains_hz", 50.5, 50.51, "3.1", {}),
    ("conditions__harmonics_percent", 5, 5.01, "3.1", {}),
    ("points__0__stray", REFERENCE + 20 * math.log10(0.03), REFERENCE - 30.457, "3.1", AT_30_MA),
    ("conditions__room_m", [5, 6, 3.5], [4.99, 6, 3.5], "3.4", {}),
    ("conditions__room_m", [6, 5, 3.5], [5.99, 5, 3.5], "3.4", {}),
    ("conditions__room_m", [9, 9, 3.5], [9, 9, 3.49], "3.4", {}),
    ("points__0__frequency_mhz", 0.012, 0.01201, "4.3.1", {}),
    ("points__1__frequency_mhz", 0.064, 0.06399, "4.3.1", {}),
    ("points__1__frequency_mhz", 0.096, 0.09601, "4.3.1", {}),
    ("points__2__frequency_mhz", 0.12, 0.11999, "4.3.1", {}),
    ("points__0__height_m", 1.65, 1.649, "4.3.3", {}),
    ("points__0__height_m", 1.85, 1.851, "4.3.3", {}),
    ("points__0__distance_m", 0.3 / 0.28, 1.0714, "4.3.4", {}),
    ("points__0__distance_m", 0.3 / 0.23, 1.3044, "4.3.4", {}),
    ("points__0__emf_mv", 11.4, 11.399, "4.3.7", {}),
    (
        "points__0__current_ma",
        9.48,
        9.479,
        "4.3.7",
        {"points__0__reduced": True, "points__0__emf_mv": 1.26},
    ),
    ("points__0__emf_mv", 13.17, 13.171, "4.3.8", {}),
    (
        "points__0__emf_mv",
        3.11,
        3.109,
        "4.3.8",
        {"points__0__reduced": True, "standard__antennas__0__curve": [[15, 3.11], [30, 12]]},
    ),
    ("standard__antennas__0__k", [[0.01, 1], [30, 1]], [[0.0101, 1], [30, 1]], "4.3.8", {}),
    ("standard__antennas__0__k", [[0.01, 1], [30, 1]], [[0.01, 1], [29.99, 1]], "4.3.8", {}),
]


def blocking_clauses(key, value, first):
    data, first = example(), dict(first)
    if first.get("points") == 1:
        first["points"] = [data["points"][0] | {"emf_mv": 12.0}]
    evaluation = judged(changed(data, **first), **{key: value})
    return {finding.clause for finding in evaluation.findings if finding.level == "blocks"}


@pytest.mark.parametrize(("key", "at", "past", "clause", "first"), BLOCKING)
def test_a_bound_is_inclusive(key, at, past, clause, first):
    assert clause not in blocking_clauses(key, at, first)
    assert clause in blocking_clauses(key, past, first)


@pytest.mark.parametrize(
    ("error", "verdict"), [(2, "fit"), (-2, "fit"), (2.00001, "unfit"), (-2.00001, "unfit")]
)
def test_an_error_equal_to_the_limit_passes(error, verdict):
    assert judged(points__0__readings=[REFERENCE + error] * 3, **AT_30_MA).verdict == verdict


@pytest.mark.parametrize(("mhz", "status"), [(0.01, "pass"), (0.0101, "invalid")])
def test_antenna_factors_are_never_extrapolated(mhz, status):
    loop = {"name": "main", "radius_m": 0.3, "factor_unit": "dB/m", "factors": [[mhz, 0], [30, 0]]}
    assert judged(meter__unit="dBuV", meter__loops=[loop]).points[0].status == status


def test_an_imported_meter_may_have_a_tighter_limit_but_no_larger_loop():
    assert judged(meter__imported=True, meter__bands__0__tolerance_db=1.0).verdict == "fit"
    assert "scope" in blocking_clauses("meter__loops__0__radius_m", 0.66, {"meter__imported": True})
