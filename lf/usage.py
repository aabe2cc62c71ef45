"""The error of the caller, as against a fault in a signature."""


class UsageError(Exception):
    """A request that cannot be met: a wrong option or name, a missing program, a file that cannot be written.

    The message is one line. The command prints it and exits with 2.
    """
