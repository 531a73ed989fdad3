"""The functions that a model may offer beside its own."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ._density import Density, on_host
from ._engine import Floats
from ._failures import describe
from ._tables import check_label_order, drop_unit_axes

#: The engine asks for them by their places here.
_NAMES = ("derivatives", "coarse", "log_likelihood")


class Further:
    """A gradient or a Jacobian, a coarse model and a likelihood; any may be None."""

    def __init__(self, density: Density, **functions: Callable[..., Any] | None) -> None:
        self.density = density
        self.functions = {name: it for name, it in functions.items() if it is not None}
        for name, function in self.functions.items():
            if not callable(function):
                raise ValueError(f"{name} must be a function.")

    def _call(self, name: str, x: Floats, count: int) -> Floats:
        function, call = self.functions[name], self.density.call
        if name == "log_likelihood":
            rows = self.density.predictions
            terms = on_host(function(x[:rows], x[rows : 2 * rows], *x[2 * rows :]))
            return np.array([terms.sum()])
        batch = name == "coarse" and self.density.vectorize
        result = function(x[None] if batch else x, *call.args, **call.kwargs)
        if name == "coarse":
            predictions = on_host(result[0] if _has_extras(result) else result)
            if isinstance(self.density, Simulator):
                self.density.check_shape(predictions.shape, 1)
            return predictions.ravel()[:count]
        values = on_host(result)
        # A transposed Jacobian has as many numbers.
        if values.ndim > 1 and values.shape[-1] != len(x):
            raise ValueError(f"Its shape is {values.shape}, and not {(count // len(x), len(x))}.")
        # The engine knows nothing of priors that are added here.
        return values + self.density.prior_slopes(x) if self.density.priors else values

    def answer(self, numbers: Floats) -> tuple[bytes, dict[int, str]]:
        """Return the numbers that the engine asks for, or why there are none."""
        name, count = _NAMES[int(numbers[0])], int(numbers[1])
        try:
            values = self._call(name, numbers[2:].copy(), count)
            if values.size != count:
                raise ValueError(f"It returned {values.size} numbers, and not {count}.")
        except Exception as error:
            return b"", {0: describe(error)}
        return np.ascontiguousarray(values).tobytes(), {}


def _has_extras(result: Any) -> bool:
    return isinstance(result, tuple) and len(result) > 0 and np.ndim(result[0]) > 0


class Simulator(Density):
    """Evaluates a function that returns predictions, or a tuple of them and derived quantities."""

    #: The observations' shape and labels. A file has one dimension, and no labels. A resumed run
    #: knows neither, and compares the predictions with the stored ones instead.
    observed_shape: tuple[int, ...] | None = None
    observed_index: Any = None

    def check_shape(self, shape: tuple[int, ...], point_count: int) -> None:
        """Refuse predictions that flattening could pair with the wrong observations."""
        if self.vectorize and (point_count > 1 or len(shape) > 1):
            if shape[:1] != (point_count,):
                raise ValueError(
                    f"With vectorize=True the simulator must return a row for each of "
                    f"{point_count} points, not an array of shape {shape}."
                )
            shape = shape[1:]
        if self.observed_shape is None:
            return
        actual, expected = drop_unit_axes(shape), drop_unit_axes(self.observed_shape)
        if max(len(actual), len(expected)) > 1 and actual != expected:
            raise ValueError(
                f"The simulator returned predictions of shape {shape}, but the observations have "
                f"shape {self.observed_shape or (self.predictions,)}. Transpose or reshape them."
            )

    def _numbers(self, result: Any, count: int) -> tuple[Floats, list[str]]:
        """Return a row for each of so many points, and the names of the derived quantities."""
        first, *extras = self._parts(result if _has_extras(result) else (result,))
        self.check_shape(first[1].shape, count)
        returned = result[0] if _has_extras(result) else result
        check_label_order("the predictions", returned, self.observed_index)
        own = first[1].reshape(count, -1)
        if own.shape[1] < self.predictions:
            raise ValueError(
                f"The simulator returned {own.shape[1]} predictions for the {self.predictions} "
                f"rows of the observations, so row {own.shape[1] + 1} has none."
            )
        names = [f"derived.{k + 1}" for k in range(own.shape[1] - self.predictions)]
        for name, value in extras:
            if count > 1 and value.shape[:1] != (count,):
                raise ValueError(f"{name} has shape {value.shape}, and not a row for each point.")
            shape = value.shape[1:] if self.vectorize else value.shape
            names += [name + "".join(f".{i + 1}" for i in index) for index in np.ndindex(shape)]
        rest = [value.reshape(count, -1) for _, value in extras]
        return np.hstack([np.zeros((count, 1)), own, *rest]), names

    def _batch(self, result: Any, count: int, derived: int | None) -> Floats:
        rows, names = self._numbers(result, count)
        if derived is None:
            self.names = names
        elif rows.shape[1] != 1 + derived:
            raise ValueError(
                f"The simulator returned {rows.shape[1] - 1} numbers, and {derived} at first."
            )
        return rows

    def row(self, result: Any, derived: int | None) -> Any:
        """Return one point's numbers. A single NaN or -inf rejects the point."""
        if isinstance(result, float) and not result > -np.inf:
            return [result] + [np.nan] * (derived or self.predictions)
        return self._batch(result, 1, derived)[0]
