"""The exceptions that end a piece of work without a verdict."""

from lf.kernel.terms import LimitExceeded

BEYOND_LIMITS = (LimitExceeded, RecursionError, MemoryError)


def limit_message(limit: BaseException) -> str:
    return "the work needs more memory than there is" if isinstance(limit, MemoryError) else str(limit)
