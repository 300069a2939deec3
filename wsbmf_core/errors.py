"""What the library raises."""


class InputError(ValueError):
    """Bad input. The message names the cause, the place and the way out."""


class NoLinks(InputError):
    """The input holds no links. Among periods, that is only a note."""


class BrokenConstraintsWarning(UserWarning):
    """Some firm constraints could not all be met. The message names the pairs."""


class DoubtfulNetworkWarning(UserWarning):
    """The network has a shape that is rarely meant. The message says which, and what to check."""


class AmbiguousInputWarning(UserWarning):
    """The input can be read in other ways too. The message gives the options for them."""
