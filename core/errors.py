"""The two ways in which a computation stops early."""


class InputError(ValueError):
    """A problem with the input. The message names the thing, the cause and the remedy."""


class CancelledError(Exception):
    """The user asked to stop."""
