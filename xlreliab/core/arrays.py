"""Names for the array types used throughout."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]

Reals: TypeAlias = Any
"""A float or an array of floats; a function that takes one returns the same shape."""


def where(condition: Reals, if_true: Reals, if_false: Reals) -> Reals:
    """`np.where`, giving a float rather than an array of no dimensions for floats."""
    chosen: Reals = np.where(condition, if_true, if_false)
    return chosen[()]
