"""The import page in a terminal."""

from poverka import load_session
from tests.support.sessions import example, todays, unmeasured, write
from tests.support.terminal import F4, pasted


def test_the_operator_gives_unknown_columns_their_meanings_and_units(launch, workspace):
    data = todays(unmeasured(example()))
    path = write(workspace.sessions / "s.toml", data)
    screen = launch("open", path).expect("Stray")
    screen.send(F4).choose("Import").expect("Import a table")
    screen.send(pasted("Частота;Помехи за стеной;Отсчёт 1\n10;51,4;97,2\n80;51,5;96,9\n"))
    screen.expect("The unit is not stated", "Say above what each column is").enter("")
    screen.expect("What is column “Частота”?").choose("Frequency, kHz")
    screen.expect("Import these rows (2)", "Columns left out: Помехи за стеной")
    screen.go_to("Помехи за стеной").enter("").expect("What is column").choose("Stray")
    screen.expect("51.5").choose("Import these rows").expect("Imported.")
    point = load_session(path).points[1]
    assert (point.frequency_mhz, point.stray, point.readings) == (0.08, 51.5, (96.9,))
