"""pyte judges: the lean stream must leave a terminal as Textual's own stream would."""

import pyte
from hypothesis import given
from hypothesis import strategies as st

from poverka.tui.repaint import Repainter
from tests.support.sessions import example, unmeasured, write
from tests.support.terminal import F2, F3

COLUMNS, LINES = 12, 3
STYLES = ["", "1", "7", "4;31", "1;92;104", "38;5;7;48;5;1", "38;2;0;1;4;48;2;38;5;0", "39;49"]
pieces = st.tuples(st.sampled_from(STYLES), st.text("aЖ 漢", max_size=5))
frames = st.lists(st.tuples(st.integers(1, LINES), st.lists(pieces, max_size=4)), max_size=4)


def as_textual_sends(frame):
    output = ""
    for row, line in frame:
        output += f"\x1b[{row};1H"
        left = COLUMNS
        for style, text in line:
            if (size := len(text) + text.count("漢")) <= left:
                output, left = f"{output}\x1b[{style}m{text}\x1b[0m", left - size
        output += " " * left
    return output


def seen(screen):
    def look(cell):
        invisible = cell.data in " " and not (cell.reverse or cell.underscore)
        return cell._replace(fg="", bold=False) if invisible else cell

    return [[look(screen.buffer[y][x]) for x in range(COLUMNS)] for y in range(LINES)]


@given(st.lists(frames, max_size=5))
def test_the_terminal_ends_up_the_same(film):
    whole, lean, repainter = pyte.Screen(COLUMNS, LINES), pyte.Screen(COLUMNS, LINES), Repainter()
    for frame in map(as_textual_sends, film):
        pyte.Stream(whole).feed(frame)
        pyte.Stream(lean).feed(repainter.draw(frame) + repainter.frame())
        assert seen(lean) == seen(whole)


def test_a_frame_painted_again_costs_nothing_and_the_bell_passes():
    repainter, frame = Repainter(), as_textual_sends([(1, [("1", "и\u0306 a")])])
    assert "и\u0306" in repainter.draw(frame) + repainter.frame()
    assert repainter.draw(frame + "\x07") + repainter.frame() == "\x07"


def test_ctrl_l_mends_a_screen_that_line_noise_has_spoilt(launch, workspace):
    screen = launch("open", write(workspace.sessions / "s.toml", unmeasured(example())))
    screen.expect("Stray").send(F2, F3, "5").expect("[5").idle(0.2)
    before = screen.text
    screen.show(b"\x1b[2J\x1b[5;5Hnoise")
    screen.send("\x0c").until(lambda: screen.text == before)
