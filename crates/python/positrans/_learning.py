"""The Northwest kernel for scikit-learn."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ._arguments import Matrix
from ._matrices import gram


@dataclass(eq=False)
class NorthwestKernel:
    """The normalised Northwest kernel for K = exp(−cost), as a callable for `SVC(kernel=…)`. It can be pickled.

    `permutations` is a number to draw from the `seed`, "all", or a matrix. `rescale` rounds every row to that mass,
    which rows of unequal mass need.

    >>> kernel = NorthwestKernel(cost=[[0, 1], [1, 0]], permutations="all")
    >>> kernel([[2, 0], [1, 1]], [[2, 0]]).round(3).tolist()
    [[1.0], [0.488]]
    """

    cost: Matrix
    permutations: int | Literal["all"] | Matrix
    seed: int = 0
    rescale: int | None = None

    def __call__(self, X: Matrix, Y: Matrix | None = None) -> np.ndarray[Any, Any]:
        """The values from each row of X to each row of Y, or of X itself."""
        return gram("northwest", X, against=None if Y is X else Y, normalize=True, **vars(self))
