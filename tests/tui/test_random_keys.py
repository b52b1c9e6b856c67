"""A hurried operator: seeded random keys must never crash the screen or part it from the disk."""

import asyncio
import random

import pytest
from textual import events

from poverka import load_session
from poverka.tui.app import PoverkaApp
from poverka.tui.home import HomePage
from poverka.tui.launch import PAGES
from poverka.tui.session.navigation import open_file
from poverka.tui.theme import load_palette
from tests.support.archive import fill_archive
from tests.support.sessions import example, two_loops, unmeasured, write

KEYS = [
    *["enter"] * 12, *["down"] * 10, *["up"] * 3, *["escape"] * 3, *["f2", "f3"] * 3,
    *("f1", "f4", "f4", "f5", "f6", "f8", "f8", "left", "right", "pagedown", "end"),
    *("delete", "delete", "backspace", "space"),
]  # fmt: skip
TEXTS = ["0", "1", "2", "+", "-", "11,8", "96", "0,3", "1e9", "-5", "3 4 5", "1.1.2027", "[/", "ы"]


def random_events(chance):
    if chance.random() < 0.03:
        return [events.Paste(chance.choice(["1\t2", "I, mA;U, mV\n9;1\n30;12", "f, MHz;R1\n5;96"]))]
    if chance.random() < 0.2:
        return [events.Key(character, character) for character in chance.choice(TEXTS)]
    return [events.Key(chance.choice(KEYS), None)]


@pytest.mark.parametrize("seed", range(4))
def test_random_keys(workspace, seed):
    chance = random.Random(seed)
    fill_archive(workspace)
    data = chance.choice([example(), unmeasured(two_loops(), start=2), {"format": 1}])
    path = write(workspace.sessions / "now.toml", data)
    begin = (lambda app: open_file(app, path)) if seed % 4 else (lambda app: app.show(HomePage()))
    app = PoverkaApp(workspace, load_palette(workspace), PAGES, begin)

    async def hurry():
        async with app.run_test(size=chance.choice([(80, 24), (120, 40)])) as pilot:
            for _burst in range(40):
                for event in [e for _key in range(8) for e in random_events(chance)]:
                    app.post_message(event)
                await pilot.pause()
                worksheet = app.job and app.job.worksheet
                if worksheet and worksheet.saved_at:
                    assert load_session(worksheet.path) == worksheet.session

    asyncio.run(hurry())
    assert app.crash is None
