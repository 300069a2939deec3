"""What the library raises."""


class InputError(ValueError):
    """Bad input. The message names the cause, the place and the way out."""


class BrokenConstraintsWarning(UserWarning):
    """Some firm constraints could not all be met. The message names the pairs."""
