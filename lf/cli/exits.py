"""The exit codes, which are part of the command's contract."""

from lf.usage import UsageError as UsageError

OK = 0
REJECTED = 1
USAGE = 2
UNDECIDED = 3
