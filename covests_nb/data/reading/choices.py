"""The error for a file that can be read in more than one way."""

from collections.abc import Iterable, Mapping
from typing import Any, Self

_MOST_LISTED = 12
_LONGEST_QUOTE = 60


class ChoiceNeededError(ValueError):
    """One option would settle how to read the file.

    Attributes
    ----------
    option : str
        The keyword of `read_series` to pass.
    choices : dict
        A short label for each reading, and the value of the option that selects it.
    """

    def __init__(self, message: str, option: str, choices: Mapping[str, Any]) -> None:
        super().__init__(message)
        self.option = option
        self.choices = dict(choices)

    def __reduce__(self) -> tuple[type[Self], tuple[str, str, dict[str, Any]]]:
        return type(self), (str(self), self.option, self.choices)


# The short name that callers catch.
ChoiceNeeded = ChoiceNeededError


def choose_among(cause: str, option: str, names: list[str]) -> ChoiceNeeded:
    """Build the error that asks for one of `names`."""
    message = f"{cause} Pass {option}= with one of: {listed(names)}."
    return ChoiceNeeded(message, option, {name: name for name in names})


def quoted(text: str) -> str:
    """Quote a file's text for a message, cut to a readable length."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")


def listed(names: Iterable[str]) -> str:
    """Quote the first few names, and count the others."""
    names = list(names)
    shown = ", ".join(map(quoted, names[:_MOST_LISTED]))
    others = len(names) - _MOST_LISTED
    return f"{shown} and {others} more" if others > 0 else shown
