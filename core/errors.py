"""The two ways in which a computation stops early."""


class InputError(ValueError):
    """A problem with the input. The message names the thing, the cause and the remedy.

    >>> from windkrige.core import Turbine
    >>> try:
    ...     Turbine(hub_height=0)
    ... except InputError as error:
    ...     print(error)
    HUB_HEIGHT is 0. Give a number above zero.
    """


class CancelledError(Exception):
    """The user asked to stop. A `Progress` raises it from `advance`, and the core lets it pass.

    >>> import pandas as pd
    >>> from windkrige.core import Progress, station_statistics
    >>> class Stopped(Progress):
    ...     def advance(self, fraction):
    ...         raise CancelledError
    >>> try:
    ...     station_statistics(pd.DataFrame({"speed": [3.0]}), progress=Stopped())
    ... except CancelledError:
    ...     print("stopped")
    stopped
    """
