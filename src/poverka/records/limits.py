"""Sizes well above real use. Past them a file is refused before it can cost time or memory."""

from poverka.language.i18n import _
from poverka.language.problem import Problem

FILE_BYTES = 5_000_000
POINTS = 2_000
NESTING = 16
TABLE_ROWS = 5_000
TABLE_COLUMNS = 100
UNPACKED_BYTES = 10_000_000


def check_size(size: int) -> None:
    if size > FILE_BYTES:
        raise Problem(
            _("The file is larger than {limit} MB.").format(limit=FILE_BYTES // 10**6),
            _("Check that it is the right file."),
        )


def check_points(count: int) -> None:
    if count > POINTS:
        raise Problem(
            _("A session holds at most {limit} points.").format(limit=POINTS),
            _("Remove the points that are not needed."),
        )
