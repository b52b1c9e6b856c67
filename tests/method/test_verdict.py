from datetime import date

import pytest
from pytest import approx

from tests.support.sessions import ANSWERS, antenna, band, example, judged, point, two_loops, unfit

ALLOWANCE = {"reason": "230 V mains", "within_working_conditions": True, "extra_error_db": 0.7}


def levels(evaluation, clause):
    return {finding.level for finding in evaluation.findings if finding.clause == clause}


@pytest.mark.parametrize(
    ("item", "clause", "verdict"),
    [
        *[("manuals_followed", "3.3", "undecided"), ("room_clear", "3.4", "undecided")],
        *[("standard_unheated", "3.5", "undecided"), ("complete", "4.1.1", "unfit")],
        *[("undamaged", "4.1.1", "unfit"), ("positions", "4.2.1", "unfit")],
        *[("rotates", "4.2.1", "unfit"), ("responds", "4.2.1", "unfit")],
        *[("circuit", "4.3.2", "undecided"), ("coaxial", "4.3.3", "undecided")],
    ],
)
def test_each_checklist_item(item, clause, verdict):
    refused, unanswered = (judged(**{f"checklist__{item}": answer}) for answer in (False, None))
    assert refused.verdict == verdict
    assert levels(refused, clause) == {"rejects" if verdict == "unfit" else "blocks"}
    assert (unanswered.verdict, levels(unanswered, clause)) == ("undecided", {"blocks"})


def test_a_failed_inspection_is_unfit_with_nothing_else_known():
    assert judged({"format": 1, "checklist": {"undamaged": False}}).verdict == "unfit"


def test_a_failing_point_is_unfit_with_points_still_to_do():
    data = unfit(example())
    assert judged(data, points=data["points"][:2]).verdict == "unfit"


def test_a_failing_point_decides_nothing_while_the_session_is_blocked():
    assert judged(unfit(example()), conditions__mains_v=231).verdict == "undecided"


def test_a_failing_point_is_no_reason_for_a_notice_while_the_session_is_blocked():
    evaluation = judged(unfit(example()), conditions__mains_v=231, checklist__rotates=False)
    assert [finding.clause for finding in evaluation.reasons] == ["4.2.1"]


def test_an_invalid_point_counts_neither_way():
    evaluation = judged(unfit(example()), points__1__height_m=1.9)
    assert (evaluation.points[1].status, evaluation.verdict) == ("invalid", "undecided")
    assert not levels(evaluation, "4.3.15")


def test_another_invalid_point_does_not_excuse_a_failing_one():
    assert judged(unfit(example()), points__5__stray=90).verdict == "unfit"


@pytest.mark.parametrize(
    "change",
    [
        {"points__0__stray": None},
        {"points__0__emf_mv": None},
        {"points__0__readings": [97.2, 97.3]},
        {"points__0__readings": [97.2, 97.3, 97.4, 97.3]},
    ],
)
def test_a_point_needs_all_five_values_and_no_more(change):
    evaluation = judged(**change)
    assert (evaluation.points[0].status, evaluation.verdict) == ("pending", "undecided")
    assert levels(evaluation, "4.3.12") == {"blocks"}


def needed_keys():
    yield from ("meter", "standard", "equipment", "conditions", "checklist", "points")
    yield from ("verification__date", "meter__unit", "meter__loops", "meter__bands")
    yield from ("meter__loops__0__radius_m", "equipment__0", "equipment__1", "equipment__1__type")
    yield from ("equipment__0__valid_until", "equipment__0__error_percent")
    data = example()
    for prefix, table in (
        ("meter__bands__0", data["meter"]["bands"][0]),
        ("standard__antennas__0", antenna()),
        ("standard", set(data["standard"]) - {"serial", "certificate"}),
        ("conditions", data["conditions"]),
        ("checklist", ANSWERS),
        ("points__0", data["points"][0]),
    ):
        yield from (f"{prefix}__{key}" for key in sorted(table))


@pytest.mark.parametrize("key", needed_keys())
def test_nothing_missing_is_ever_assumed(key):
    evaluation = judged(**{key: None})
    assert evaluation.verdict == "undecided"
    assert evaluation.reasons


def test_validity_is_judged_on_the_day_of_the_verification_not_today():
    long_ago = dict.fromkeys(
        ("verification__date", "standard__valid_until", "equipment__0__valid_until"),
        date(1999, 1, 1),
    )
    assert judged(**long_ago, equipment__1__valid_until=None).verdict == "fit"


def test_an_allowance_widens_the_limit_only_while_it_is_needed():
    needed = judged(unfit(example()), conditions__allowance=ALLOWANCE, conditions__mains_v=231)
    spare = judged(unfit(example()), conditions__allowance=ALLOWANCE)
    assert (needed.verdict, needed.points[0].limit, levels(needed, "3.1")) == (
        "fit",
        2.7,
        {"warns"},
    )
    assert (spare.verdict, spare.points[0].limit) == ("unfit", 2.0)


def test_an_allowance_in_percent_is_converted_as_an_amplitude_ratio():
    allowance = {"reason": "dry", "within_working_conditions": True, "extra_error_percent": 10}
    evaluation = judged(conditions__allowance=allowance, conditions__humidity_percent=30)
    assert evaluation.points[0].limit == approx(2 + 0.8278537)


@pytest.mark.parametrize(
    ("change", "verdict"),
    [
        ({"conditions__allowance__extra_error_db": 0}, "fit"),
        ({"conditions__allowance__extra_error_db": None}, "undecided"),
        ({"conditions__allowance__reason": "  "}, "undecided"),
        ({"conditions__allowance__within_working_conditions": False}, "undecided"),
        ({"conditions__temperature_c": None}, "undecided"),
        ({"conditions__room_m": [4, 6, 3.5]}, "undecided"),
        ({"points__0__stray": 70}, "undecided"),
    ],
)
def test_what_an_allowance_needs_and_never_covers(change, verdict):
    outside = {"conditions__allowance": dict(ALLOWANCE), "conditions__mains_v": 231}
    assert judged(**outside, **change).verdict == verdict


def narrow(*frequencies):
    """10-12 MHz, where all three windows overlap."""
    points = [point("N", mhz, 50, 96.6) for mhz in frequencies]
    return judged(meter__bands=[band("N", 10, 12)], points=points)


def test_one_point_fills_one_slot_even_where_windows_overlap():
    assert narrow(10, 11, 12).verdict == "fit"
    assert narrow(11, 11.5, 12).verdict == "fit"
    assert narrow(10, 12).verdict == "undecided"
    assert narrow(11, 11, 11).verdict == "undecided"


def test_a_point_counts_only_for_its_own_sub_band():
    assert levels(judged(points__3__band="I"), "4.3.1") == {"blocks"}


def test_extra_points_count():
    data = example()
    assert judged(data, points=[*data["points"], point("II", 0.5, 50, 99)]).verdict == "unfit"


def test_a_sub_band_is_clipped_before_its_middle_is_taken():
    clipped = judged(meter__bands__2__to_mhz=108, meter__bands__0__from_mhz=0.009)
    assert clipped.verdict == "fit"


def test_a_sub_band_above_30_mhz_needs_no_points():
    data = example()
    data["meter"]["bands"].append(band("IV", 30, 300))
    evaluation = judged(data)
    assert (evaluation.verdict, levels(evaluation, "scope")) == ("fit", {"warns"})
    assert judged(meter__bands=[band("IV", 30, 300)], points=[]).verdict == "undecided"


def test_two_loops_and_a_lesser_antenna_that_only_warns():
    evaluation = judged(two_loops())
    assert (evaluation.verdict, levels(evaluation, "4.3.6")) == ("fit", {"warns"})
    assert not levels(judged(), "4.3.6")
