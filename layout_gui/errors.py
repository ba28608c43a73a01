"""The errors that every layer raises for input that it cannot take."""


class DesignError(ValueError):
    """A design, an edit or a file that cannot be accepted. The message names the cause."""


class NoSolution(DesignError):
    """The design is sound, but what was asked of it cannot be had. The message says why."""
