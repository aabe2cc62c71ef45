"""The exit codes, which are part of the command's contract."""

OK = 0
REJECTED = 1
USAGE = 2
UNDECIDED = 3


class UsageError(Exception):
    """Wrong usage, or a file that cannot be written: one line on standard error, and exit 2."""
