"""What the library raises."""


class InputError(ValueError):
    """Bad input. It is a ValueError, whose message names the cause, the place and the way out.

    Where a file can be read in several ways, it lists them, each with the options to paste.

    >>> from wsbmf_core import load_sample
    >>> try:
    ...     load_sample("southern_women").position("Ruth Desand")
    ... except InputError as error:
    ...     print(error)
    No node is named "Ruth Desand". Did you mean "Ruth DeSand"?
    """


class NoLinks(InputError):
    """The input holds no links. Among periods, that is only a note."""


class BrokenConstraintsWarning(UserWarning):
    """Some firm constraints could not all be met. The message names the pairs.

    ``fit`` and ``track`` give it, and still return a result. Here R1 is to be apart from R2,
    though both are pinned to one community:

    >>> import warnings
    >>> from wsbmf_core import WSBMF, Constraint
    >>> B = [[1, 1, 1, 0, 0], [1, 1, 1, 0, 0], [0, 0, 0, 1, 1], [0, 0, 0, 1, 1]]
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     model = WSBMF(2).fit(B, [Constraint("R1", "R2", "apart")], pins={"R1": "A", "R2": "A"})
    >>> caught[0].category.__name__
    'BrokenConstraintsWarning'
    """


class DoubtfulNetworkWarning(UserWarning):
    """The network has a shape that is rarely meant. The message says which, and what to check.

    ``fit`` and ``track`` give it, for example for a complete graph:

    >>> import warnings
    >>> from wsbmf_core import WSBMF
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     model = WSBMF(1).fit([[1, 1, 1], [1, 1, 1]])
    >>> caught[0].category.__name__
    'DoubtfulNetworkWarning'
    """


class AmbiguousInputWarning(UserWarning):
    """The input can be read in other ways too. The message gives the options for them.

    Reading gives it where it took the plain one of several readings. ``fit`` gives it where a
    node is given as a number, which is a position, and another node has that number as its name.
    This table could be a matrix, and is read as a list of links:

    >>> import warnings
    >>> import pandas as pd
    >>> from wsbmf_core import as_network
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     net = as_network(pd.DataFrame({"source": [1, 1, 2], "target": [7, 8, 8]}))
    >>> caught[0].category.__name__
    'AmbiguousInputWarning'
    """
