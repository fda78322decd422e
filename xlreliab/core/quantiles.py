"""Quantiles of the sampling distributions. The `_upper` forms keep their precision in the upper tail."""

from scipy import special

from xlreliab.core.arrays import Reals
from xlreliab.core.incomplete_gamma import lower_inverse, upper_inverse


def chi2(p: Reals, df: Reals) -> Reals:
    """The chi-square value with probability `p` below it."""
    return 2 * lower_inverse(df / 2, p)


def chi2_upper(p: Reals, df: Reals) -> Reals:
    """The chi-square value with probability `p` above it."""
    return 2 * upper_inverse(df / 2, p)


def normal_upper(p: Reals) -> Reals:
    """The standard normal value with probability `p` above it."""
    return -special.ndtri(p)


def student_upper(p: Reals, df: Reals) -> Reals:
    """Student's t with probability `p` above it."""
    return -special.stdtrit(df, p)


def fisher_upper(p: Reals, df1: Reals, df2: Reals) -> Reals:
    """The F value with probability `p` above it."""
    return 1 / special.fdtri(df2, df1, p)
