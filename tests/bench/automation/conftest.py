import pytest

from poverka.bench.session.worksheet import Worksheet
from tests.support.sessions import write


@pytest.fixture
def worksheet_with(workspace):
    worksheets = []

    def make(data):
        path = write(workspace.sessions / f"{len(worksheets)}.toml", data)
        worksheets.append(Worksheet.open(path, workspace))
        return worksheets[-1]

    yield make
    for worksheet in worksheets:
        worksheet.close()
