import os
import re

import pytest

from tests.support.command import poverka


def test_the_help_of_every_command_is_in_russian():
    overview = poverka("--lang", "ru", "--help").stdout
    commands = re.findall(r"(?m)^  (\w+)  ", overview.partition("Команды:")[2])
    assert {"check", "export", "import", "sweep"} <= set(commands)
    for text in (overview, *(poverka(name, "-h", "--lang=ru").stdout for name in commands)):
        assert text.startswith("Использование: poverka")
        assert not re.search("Show |Install |Options|Arguments|required|default", text), text


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["check"], "Не хватает аргумента"),
        (["export", "table", "s.toml"], "Не хватает параметра"),
        (["export", "x", "s.toml", "-o", "o"], "'x' нет в списке"),
        (["check", "s.toml", "--what"], "Нет такого параметра: --what"),
        (["chek"], "Команды 'chek' нет"),
    ],
)
def test_a_slip_in_the_arguments_is_told_in_russian_and_exits_2(arguments, words):
    done = poverka(*arguments, "--lang", "ru")
    assert (done.returncode, words in done.stderr) == (2, True), done.stderr


@pytest.mark.parametrize(
    ("line", "offered"), [("poverka fin", "finish"), ("poverka export cert", "certificate")]
)
def test_shell_completion(line, offered):
    asked = {"_POVERKA_COMPLETE": "complete_bash", "COMP_WORDS": line}
    env = os.environ | asked | {"COMP_CWORD": str(line.count(" "))}
    assert poverka(env=env).stdout.split() == [offered]
