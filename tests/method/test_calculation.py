import math

import pytest
from pytest import approx

from poverka.method import field
from tests.support.sessions import example, judged

# From the project's reference files: example-expected.csv, and coupling.csv (nec2c, magpylib).
EXPECTED = [
    (2, 0.000175189991, 0.0660450708, 0.000175466584, 96.3968082, 0.903191802),
    (2, 0.000175189991, 0.0660450708, 0.000175466961, 96.3968082, 0.603191802),
    (2, 0.000175189991, 0.0660450708, 0.000175467923, 96.3968082, 0.303191802),
    (2, 0.000175189991, 0.0660450708, 0.000175467923, 96.3968082, 0.203191802),
    (2, 0.000175189991, 0.0660450708, 0.000175512321, 96.3968082, -0.0968081985),
    (2, 0.000175189991, 0.0660450708, 0.000175619481, 96.3968082, -0.296808198),
    (2, 0.000175189991, 0.0660450708, 0.000175619481, 96.3968082, -0.396808198),
    (1, 0.000189516463, 0.0714460234, 0.000189797759, 97.0795612, 0.720438774),
    (1, 0.00022255, 0.0838993734, 0.000222842422, 98.4751743, 1.42482566),
]
COUPLING = {
    (0.1, 0.3, 1.2): (2.618172e-03, 2.640126e-03, 2.705151e-03, 2.950935e-03, 3.320404e-03),
    (0.25, 0.65, 2.8): (1.301919e-03, 1.360070e-03, 1.521276e-03, 2.042600e-03, 2.695895e-03),
    (0.15, 0.1, 0.4): (1.347417e-01, 1.348799e-01, 1.353020e-01, 1.369767e-01, 1.397252e-01),
    (0.05, 0.15, 0.6): (5.236344e-03, 5.247398e-03, 5.280280e-03, 5.410410e-03, 5.620337e-03),
}
H, E = EXPECTED[0][1:3]


def first(data=None, **changes):
    return judged(data, **changes).points[0]


def test_the_reference_session():
    evaluation = judged()
    assert evaluation.verdict == "fit"
    for point, row in zip(evaluation.points, EXPECTED, strict=True):
        got = (
            point.formula,
            point.h_a_m,
            point.e_v_m,
            point.h_exact_a_m,
            point.reference,
            point.error,
        )
        assert got == approx(row, rel=1e-6)
        assert point.current_ma == approx(29.7662188, rel=1e-6)


@pytest.mark.parametrize(("geometry", "solved"), COUPLING.items())
def test_the_exact_field_agrees_with_outside_solvers(geometry, solved):
    ours = [field.exact(field.Geometry(*geometry), mhz) for mhz in (0, 5, 10, 20, 30)]
    assert ours == approx(solved, rel=2e-4)


@pytest.mark.parametrize(("mhz", "formula"), [(10.0, 2), (10.000001, 1)])
def test_formula_2_holds_up_to_and_including_10_mhz(mhz, formula):
    point = judged(points__7__frequency_mhz=mhz).points[7]
    correction = math.sqrt(1 + (2 * math.pi / 29.9792458) ** 2 * 1.5525) if formula == 1 else 1
    assert (point.formula, point.h_a_m) == (formula, approx(H * correction))


@pytest.mark.parametrize(
    ("unit", "reference"),
    [
        *[("V/m", E), ("mV/m", E * 1e3), ("uV/m", E * 1e6)],
        *[("A/m", H), ("mA/m", H * 1e3), ("uA/m", H * 1e6)],
        *[("dBuV/m", 96.3968082), ("dBuA/m", 44.8701858)],
    ],
)
def test_the_reference_in_each_unit(unit, reference):
    assert first(meter__unit=unit).reference == approx(reference, rel=1e-6)


@pytest.mark.parametrize(
    ("factor_unit", "field_db"), [("dB/m", 96.3968082), ("dB(S/m)", 44.8701858)]
)
def test_a_receiver_takes_its_factor_interpolated_in_log_frequency(factor_unit, field_db):
    loop = {"name": "main", "radius_m": 0.3, "factor_unit": factor_unit}
    loop["factors"] = [[0.001, 30], [0.1, 20]]
    assert first(meter__unit="dBuV", meter__loops=[loop]).reference == approx(field_db - 25)


def test_factors_are_not_added_to_a_meter_that_shows_the_field():
    factors = {
        "meter__loops__0__factors": [[0.01, 20], [30, 20]],
        "meter__loops__0__factor_unit": "dB/m",
    }
    assert first(**factors).reference == approx(96.3968082)


def test_k_is_interpolated_in_log_frequency():
    assert first(standard__antennas__0__k=[[0.001, 1.0], [0.1, 1.1]]).h_a_m == approx(
        H / 1.012 * 1.05
    )


def test_a_current_from_the_graph_replaces_the_curve():
    point = first(points__0__current_ma=29.0, standard__antennas__0__curve=None)
    assert (point.status, point.h_a_m) == ("pass", approx(H * 29 / 29.7662188))


def linear_meter(readings, **changes):
    changes |= {"points__0__readings": readings, "points__0__stray": 0.5}
    return first(meter__unit="mV/m", **changes)


PERCENT = {"meter__bands__0__tolerance_db": None, "meter__bands__0__tolerance_percent": 25}


def test_formula_4():
    assert linear_meter([70, 72, 77], **PERCENT).error == approx((73 / 66.0450708 - 1) * 100)


def test_an_error_is_converted_to_the_unit_of_its_limit():
    assert linear_meter([70, 72, 77]).error == approx(20 * math.log10(73 / 66.0450708))
    assert first(**PERCENT).error == approx((10 ** (0.903191802 / 20) - 1) * 100)


def test_decibels_are_averaged_as_decibels():
    assert first(points__0__readings=[90, 96, 102]).mean == approx(96)


def test_a_dead_meter_and_an_absurd_reading_fail_without_an_overflow():
    assert linear_meter([0, 0, 0]).status == "fail"
    evaluation = judged(points__0__readings=[1e9, 1e9, -1e9], **PERCENT)
    assert (evaluation.verdict, bool(evaluation.findings)) == ("unfit", True)


def test_the_exact_field_warns_where_it_would_change_the_status_and_changes_nothing():
    data = example()  # at 10 MHz formula (2) is 0.30 dB short here
    data["points"].append(data["points"][7] | {"frequency_mhz": 10.0, "readings": [94.5] * 3})
    evaluation = judged(data)
    assert evaluation.verdict == "fit"
    warned = [f.point.frequency_mhz for f in evaluation.findings if f.kind.name == "EXACT_FIELD"]
    assert warned == [10.0]


@pytest.mark.parametrize(("last", "warned"), [(98.0, False), (98.01, True)])
def test_readings_that_span_more_than_the_limit_warn(last, warned):
    advice = first(points__0__readings=[96.0, 96.5, last]).advice
    assert any(finding.kind.name == "SPREAD" for finding in advice) == warned
