"""The errors that the package raises on purpose."""

import difflib
from collections.abc import Iterable


class MacrowelfareError(Exception):
    """A failure whose message gives the cause, and needs no traceback."""


class InputError(MacrowelfareError, ValueError):
    """A parameter or a file cannot be used. The message names it and gives the cure."""


class SolutionError(MacrowelfareError, RuntimeError):
    """The model has no admissible solution at these parameters."""


class ConvergenceError(SolutionError):
    """A solver stopped with residuals above its tolerance."""


class ChapterError(MacrowelfareError, RuntimeError):
    """A chapter stopped before its last cell, or the book could not be built."""


def suggest(word: object, known: Iterable[object]) -> str:
    """Return " Did you mean 'x'?" for the nearest known word, or "" if none is near."""
    spellings = {str(name).casefold(): str(name) for name in known}
    nearest = difflib.get_close_matches(str(word).casefold(), spellings, n=1)
    return f" Did you mean {spellings[nearest[0]]!r}?" if nearest else ""
