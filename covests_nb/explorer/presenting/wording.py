"""The library's messages name Python's options. In the browser they name the controls instead."""

import re

from covests_nb.data.reading import ChoiceNeeded

_PHRASES = {
    " (if they are meant to be a grid, with jitter or many holes, give its step=)": "",
    "adjusted_est and truncated_est work": "Hall and Truncated Hall work",
    "adjusted_est with": "Hall with",
    "Apply make_pd first, or use standard_est with pd=True": "Choose a correction",
    "apply make_pd": "choose a correction",
    'missing="zero"': "gaps filled with the mean",
    " with correction=None": " with the correction None",
    "a smaller max_lag": "a smaller last lag",
    "Use confidence_band": "Use the calibrated band",
    "longer block_length": "longer block length",
    "; see n_pairs": "",
    "Pick another above, or with column=": "Pick another above",
}
_PATTERN = re.compile("|".join(map(re.escape, _PHRASES)))


def for_the_screen(message: str) -> str:
    """Return a warning or an error in the words of the controls."""
    return _PATTERN.sub(lambda match: _PHRASES[match[0]], message)


def as_question(question: ChoiceNeeded) -> str:
    """Return the reader's doubt without its advice on options, as buttons give the choices."""
    text = str(question)
    advice = re.search(rf" (Correct it, or pass|Pass) {question.option}=", text)
    return f"{text[: advice.start()]} Please choose:" if advice else text
