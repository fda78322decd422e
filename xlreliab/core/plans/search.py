"""Finding the smallest whole number that is enough, within a limit."""

from collections.abc import Callable

from xlreliab.core.errors import DomainError

MAX_UNITS = 1_000_000_000
MAX_FAILURES = 100_000


def smallest(enough: Callable[[int], bool], start: int, limit: int, refusal: DomainError) -> int:
    """The first number from `start` on that is enough, where every larger one is enough too."""
    if start > limit:
        raise refusal
    short, tried, step = start - 1, start, 1
    while not enough(tried):
        if tried == limit:
            raise refusal
        short, tried, step = tried, min(tried + step, limit), 2 * step
    while tried - short > 1:
        middle = (short + tried) // 2
        short, tried = (short, middle) if enough(middle) else (middle, tried)
    return tried


def past_limit(limit: int, what: str, remedy: str) -> DomainError:
    """The refusal of a request that would run away."""
    return DomainError(f"this needs more than {limit:,} {what}, which is the limit; {remedy}")
