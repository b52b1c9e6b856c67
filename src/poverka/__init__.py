"""Bench assistant for МИ 1106-86. The names in `__all__` are the whole public Python API."""

from poverka.language.problem import Problem
from poverka.method.evaluation import evaluate
from poverka.records.session_file import load_session
from poverka.version import __version__

__all__ = ["Problem", "__version__", "evaluate", "load_session"]
