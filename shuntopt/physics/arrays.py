"""Lets one formula serve a single design and an array of designs.

Figures in `physics` are annotated `float`, and any of them may be a NumPy array instead.
"""

from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Records: TypeAlias = NDArray[Any]  # a structured array
Record: TypeAlias = Any  # one element of it; the kernel reads its fields as attributes


def where(condition: bool, then: float, otherwise: float) -> float:
    """`then if condition else otherwise`, design by design."""
    if isinstance(condition, bool):
        return then if condition else otherwise
    return cast(float, np.where(condition, then, otherwise)[()])
