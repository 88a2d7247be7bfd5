"""The Northwest kernel for scikit-learn."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any, Literal

import numpy as np

from ._arguments import Matrix, Vector
from ._matrices import gram


@dataclass(eq=False)
class NorthwestKernel:
    """The normalised Northwest kernel for K = exp(−cost), wherever scikit-learn takes a callable kernel.

    It can be pickled, cloned and tuned.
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

    def __call__(self, X: Matrix | Vector, Y: Matrix | Vector | None = None, **params: Any) -> Any:
        """The values from each row of X to each row of Y, or of X itself. Two single rows give one number."""
        sides = [X] if Y is None or Y is X else [X, Y]
        rows: list[Any] = [side.toarray() if hasattr(side, "toarray") else side for side in sides]
        is_single = [np.ndim(side) == 1 for side in rows]
        points, *against = ([side] if single else side for side, single in zip(rows, is_single, strict=True))
        options = {**self.get_params(), **params}
        values = gram("northwest", points, against=against[0] if against else None, normalize=True, **options)
        return float(values[0, 0]) if all(is_single) else values

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The four parameters, for `clone` and the searches of scikit-learn."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def set_params(self, **params: Any) -> NorthwestKernel:
        """Changes some of them."""
        for name, value in params.items():
            if name not in self.get_params():
                raise ValueError(f"NorthwestKernel has no parameter {name!r}; it has {', '.join(self.get_params())}")
            setattr(self, name, value)
        return self
