"""An estimate with its confidence bounds."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Estimate:
    """A value and its bounds. `None` is a figure that does not exist; a bound may be infinite."""

    value: float | None
    lower: float | None = None
    upper: float | None = None


def tail_probability(confidence: float, sides: int) -> float:
    """The chance that the true value lies beyond one bound."""
    return (1 - confidence) / sides
