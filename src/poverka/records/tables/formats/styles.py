"""Formatting that changes what a cell says."""

import re

from poverka.language.quantities import find_unit

_RAISED = str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")


def raised(text: str) -> str:
    """So that 10³ does not become 103."""
    return text.translate(_RAISED)


def number_text(value: float, number_format: str) -> str:
    """With the percent sign or the unit that the format shows."""
    literals = re.compile(r'"(.*?)"|\\(.)')
    positive = number_format.partition(";")[0]
    if "%" in literals.sub("", positive):
        return f"{value * 100:.12g}%"
    suffix = "".join(map("".join, literals.findall(positive))).strip(" ±")
    return f"{value:.15g} {suffix}" if find_unit(suffix) else f"{value:.15g}"
