import pytest

from tests.support.command import json_lines, poverka
from tests.support.sessions import (
    band,
    changed,
    example,
    excluding,
    judged,
    two_loops,
    unfit,
    unmeasured,
    write,
)


def test_an_excluded_sub_band_needs_no_points_and_warns(tmp_path):
    path = write(tmp_path / "s.toml", excluding(two_loops(), 0, 8))
    (found,) = json_lines(poverka("check", path, "--json"))
    assert (found["verdict"], found["scope"]) == ("fit", "reduced")
    assert found["verified_mhz"] == [[0.02, 4.0], [10.0, 30.0]]
    assert {"4.3.1": "warns"}.items() <= {
        f["clause"]: f["level"] for f in found["findings"]
    }.items()


@pytest.mark.parametrize(
    "data",
    [
        excluding(example(), 0, reason=" "),
        changed(excluding(example(), 0), verification__kind="primary"),
        changed(excluding(example(), 0), verification__after_repair=True),
        excluding(example(), 0, 1, 2),
    ],
)
def test_what_blocks_a_reduced_scope(data):
    evaluation = judged(data)
    assert (evaluation.verdict, {f.clause for f in evaluation.reasons}) == ("undecided", {"4.3.1"})


def test_excluding_does_not_hide_a_failure():
    marks = {"meter__bands__0__excluded": True, "verification__scope_reason": "a letter"}
    assert judged(unfit(example()), **marks).verdict == "unfit"


def test_points_that_were_only_planned_do_not_hold_an_excluded_sub_band_up():
    marks = {"meter__bands__2__excluded": True, "verification__scope_reason": "a letter"}
    assert judged(unmeasured(example(), start=6), **marks).verdict == "fit"


def test_a_loop_whose_sub_bands_are_all_excluded_need_not_be_described():
    data = excluding(two_loops(), 7, 8, 9, 10)
    assert judged(data, meter__loops__1__radius_m=None).verdict == "fit"


@pytest.mark.parametrize(
    ("low", "high", "extent"),
    [(0.008, 36, "full"), (0.0079, 30, "reduced"), (0.01, 36.1, "reduced")],
)
def test_a_meter_that_reaches_past_the_method_needs_no_reason(low, high, extent):
    evaluation = judged(meter__bands__0__from_mhz=low, meter__bands__2__to_mhz=high)
    assert (evaluation.verdict, evaluation.scope.extent) == ("fit", extent)
    assert evaluation.scope.verified_mhz == ((0.01, 30),)


def test_a_sub_band_wholly_outside_reduces_the_scope_even_of_a_primary_verification():
    data = changed(example(), verification__kind="primary")
    data["meter"]["bands"].append(band("IV", 30, 300) | {"excluded": True})
    assert (judged(data).verdict, judged(data).scope.extent) == ("fit", "reduced")
