"""When a lagging thermoconverter has settled, judged from its readings alone."""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

_DRIFT = 0.002
_SCATTER = 0.01
_LEAST_SAMPLES = 9
STEADY_FOR_S = 1.5


class Sample(NamedTuple):
    at: float
    emf_mv: float


def settled_after_step(values: Sequence[float], floor_mv: float) -> float | None:
    """The final EMF, once the last third of the readings since a step has stopped moving.

    The span grows with the wait, so one rule serves a fast heater and a slow one.
    """
    if len(values) < _LEAST_SAMPLES:
        return None
    half = max(2, len(values) // 6)
    earlier, later = fmean(values[-2 * half : -half]), fmean(values[-half:])
    return later if abs(later - earlier) <= _DRIFT * abs(later) + floor_mv else None


def is_steady(samples: Sequence[Sample]) -> bool:
    """For a knob turned by hand, where nobody knows when the last step was."""
    recent: list[float] = []
    for sample in reversed(samples):
        recent.append(sample.emf_mv)
        if len(recent) >= 3 and samples[-1].at - sample.at >= STEADY_FOR_S:
            half, size = len(recent) // 2, abs(recent[0]) + 0.1  # near zero, noise is absolute
            drift = abs(fmean(recent[:half]) - fmean(recent[-half:]))
            return drift <= _DRIFT * size and max(recent) - min(recent) <= _SCATTER * size
    return False
