"""The two ways in which a request ends without an answer."""


class InputError(ValueError):
    """The input or the request is wrong. The message names the place and the cause."""


class BudgetExceeded(RuntimeError):  # the verdict is then "undecided"
    """A budget ran out before the answer was proved. The message names the flag that raises it."""
