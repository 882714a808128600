"""The error that netsym raises for bad input."""


class InputError(ValueError):
    """Input that netsym cannot accept. The message names the cause and the place."""
