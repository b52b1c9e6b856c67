"""The baseline for bytes on the line: curses draws recorded frames, one for each key."""

import curses
import pickle
import sys
from contextlib import suppress
from pathlib import Path

import pyte

Cell = tuple[str, int, int, bool, bool]  # text, foreground, background, bold, reverse
_NUMBERS = {colour: number for number, colour in enumerate(pyte.graphics.FG_BG_256)}


def frame_of(screen: pyte.Screen) -> list[list[Cell]]:
    def cell(one: pyte.screens.Char) -> Cell:
        return one.data, _NUMBERS.get(one.fg, -1), _NUMBERS.get(one.bg, -1), one.bold, one.reverse

    return [[cell(screen.buffer[y][x]) for x in range(screen.columns)] for y in range(screen.lines)]


def replay(window: curses.window, frames: list[list[list[Cell]]]) -> None:
    curses.use_default_colors()
    curses.curs_set(0)
    pairs: dict[tuple[int, int], int] = {}
    for frame in frames:
        for y, row in enumerate(frame):
            for x, (text, foreground, background, bold, reverse) in enumerate(row):
                if (foreground, background) not in pairs:
                    pairs[foreground, background] = len(pairs) + 1
                    curses.init_pair(len(pairs), foreground, background)
                style = curses.color_pair(pairs[foreground, background])
                with suppress(curses.error):  # the last cell, which leaves the cursor nowhere
                    window.addstr(
                        y, x, text, style | curses.A_BOLD * bold | curses.A_REVERSE * reverse
                    )
        window.getch()


if __name__ == "__main__":
    curses.wrapper(replay, pickle.loads(Path(sys.argv[1]).read_bytes()))
