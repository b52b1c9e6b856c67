"""A change that waits for the operator's word. Nothing is done until an answer is run."""

from collections.abc import Callable
from typing import NamedTuple

from poverka.language.problem import Problem


class Answer(NamedTuple):
    label: str
    run: Callable[[], object] | None = None  # None leaves everything as it is
    hint: str = ""


class NeedsAnswer(Problem):
    """The first answer is the safe one. Where nobody can be asked, this is a refusal."""

    def __init__(
        self, title: str, facts: list[str], answers: list[Answer], in_shell: str = ""
    ) -> None:
        super().__init__(" ".join(facts), in_shell)
        self.title, self.facts, self.answers = title, facts, answers
