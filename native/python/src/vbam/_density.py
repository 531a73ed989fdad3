"""The user's function and priors, as rows of a log density and its derived quantities."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import cloudpickle
import numpy as np

from ._engine import Floats
from ._failures import Failure, attempt
from ._priors import Element, columns_of

_unpickled: dict[bytes, "Call"] = {}


def _restore(pickled: bytes) -> "Call":
    """A worker unpickles a function and its data once."""
    if pickled not in _unpickled:
        _unpickled.clear()
        _unpickled[pickled] = Call(*cloudpickle.loads(pickled))
    return _unpickled[pickled]


class Call:
    """A function with its arguments. It can be sent to a pool even if it is a lambda."""

    def __init__(
        self, function: Callable[..., Any], args: Sequence[Any], kwargs: Mapping[str, Any]
    ) -> None:
        self.function, self.args, self.kwargs = function, tuple(args), dict(kwargs)
        self._pickled = b""

    def __call__(self, x: Floats) -> Any:
        return self.function(x, *self.args, **self.kwargs)

    def __reduce__(self) -> tuple[Any, ...]:
        self._pickled = self._pickled or cloudpickle.dumps((self.function, self.args, self.kwargs))
        return _restore, (self._pickled,)


def on_host(values: Any) -> Floats:
    """CuPy's arrays refuse to be converted unasked."""
    on_device = hasattr(values, "__cuda_array_interface__") and hasattr(values, "get")
    if values is None:
        raise TypeError("The function returned None in place of a number.")
    return np.asarray(values.get() if on_device else values, dtype=float)


def where(points: Floats) -> str:
    """Return words for a point, or for several of which one is meant."""
    text = np.array2string(points, separator=", ", floatmode="unique")
    return f"the point {text}" if points.ndim == 1 else f"one of the points {text}"


def blame(error: BaseException, points: Floats) -> None:
    """Let an exception of the user's function say where it was raised."""
    error.point = points.copy()  # type: ignore[attr-defined]
    error.__notes__ = [*getattr(error, "__notes__", []), f"vbam: raised at {where(points)}"]


def missing(derived: int | None) -> list[float]:
    """Return the row of a point at which the function failed."""
    return [np.nan] * (1 + (derived or 0))


class Density:
    """Evaluates points. With priors, the function is the log likelihood."""

    def __init__(self, call: Call, priors: Sequence[Element | None], vectorize: bool) -> None:
        self.call, self.priors, self.vectorize = call, columns_of(priors), vectorize
        self.names: list[str] = []
        self.predictions = 0
        self._orders: dict[frozenset[str], list[str]] = {}

    def _in_order(self, extra: Mapping[str, Any]) -> list[tuple[str, Any]]:
        """Return a dict's items in the order of the run's columns, however the dict was built."""

        def column(key: str) -> int:
            own = re.compile(re.escape(key) + r"(\.\d+)*")
            return next((i for i, name in enumerate(self.names) if own.fullmatch(name)), 0)

        keys = frozenset(extra)
        if keys not in self._orders:
            self._orders[keys] = sorted(extra, key=column)
        return [(key, extra[key]) for key in self._orders[keys]]

    def _parts(self, result: Any) -> list[tuple[str, Floats]]:
        """Return the log density and each extra return value, with its name."""
        first, *extras = result if isinstance(result, (tuple, list)) else [result]
        parts = [("", first)]
        for k, extra in enumerate(extras, 1):
            named = isinstance(extra, Mapping)
            parts += self._in_order(extra) if named else [(f"derived.{k}", extra)]
        return [(name, on_host(value)) for name, value in parts]

    def log_prior(self, points: Floats) -> Floats:
        """Return the priors' log density at each row."""
        total = np.zeros(len(points))
        for prior, columns in self.priors.items():
            total += prior.log_density(points[:, columns])
        return total

    def prior_slopes(self, x: Floats) -> Floats:
        """Return the gradient of `log_prior`, by central differences."""
        steps = 1e-6 * np.where(x == 0, 1, abs(x))
        with np.errstate(invalid="ignore"):
            rises = self.log_prior(x + np.diag(steps)) - self.log_prior(x - np.diag(steps))
        slopes: Floats = rises / (2 * steps)
        return slopes

    def row(self, result: Any, derived: int | None) -> Sequence[float]:
        """Return one point's numbers. With no count of derived ones, note their names."""
        if derived == 0 and isinstance(result, float):
            return [result]
        parts = self._parts(result)
        if parts[0][1].size != 1:
            raise ValueError(
                f"The function returned an array of shape {parts[0][1].shape} as its log density. "
                "Sum it, or return derived quantities after it in a tuple."
            )
        numbers = [float(number) for _, value in parts for number in value.flat]
        if derived is None:
            self.names = [
                name + "".join(f".{i + 1}" for i in index)
                for name, value in parts[1:]
                for index in np.ndindex(value.shape)
            ]
        elif len(numbers) != 1 + derived:
            if numbers[0] > -np.inf:
                raise ValueError(
                    f"The function returned {len(numbers) - 1} derived quantities, "
                    f"and {derived} at the initial point."
                )
            return [numbers[0]] + [np.nan] * derived
        return numbers

    def _batch(self, result: Any, count: int, derived: int | None) -> Floats:
        if isinstance(result, list) and len(result) == count and np.ndim(result[0:1]) <= 2:
            # emcee's form: a value, or a value and its blobs, for each point.
            return np.array([self.row(one, derived) for one in result])
        parts = self._parts(result)
        if parts[0][1].size != count or any(value.shape[:1] != (count,) for _, value in parts):
            raise ValueError(
                f"With vectorize=True the function must return {count} values for {count} points, "
                f"not an array of shape {parts[0][1].shape}."
            )
        if derived is None:
            self.row((parts[0][1][0], {name: value[0] for name, value in parts[1:]}), None)
        rows = np.concatenate([value.reshape(count, -1) for _, value in parts], axis=1)
        if derived is not None and rows.shape[1] != 1 + derived:
            raise ValueError(f"The function must return {derived} derived quantities each time.")
        return rows

    def rows(
        self, points: Floats, limits: Sequence[float], derived: int | None
    ) -> tuple[Floats, dict[int, Failure]]:
        """Evaluate in this process. Return the rows, and the failures of those that have none."""
        at = points
        failures: dict[int, Failure] = {}
        try:
            if self.vectorize:
                result = attempt(self.call, points.copy(), limits[0])
                if isinstance(result, Failure):
                    failures = dict.fromkeys(range(len(points)), result)
                    rows = np.array([missing(derived)] * len(points))
                else:
                    rows = self._batch(result, len(points), derived)
            else:
                call, row = self.call, self.row
                found: list[Sequence[float]] = []
                for k, at in enumerate(points):
                    result = attempt(call, at.copy(), limits[k])
                    if isinstance(result, Failure):
                        failures[k] = result
                        found.append(missing(derived))
                    else:
                        found.append(row(result, derived))
                rows = np.array(found)
        except BaseException as error:
            blame(error, at)
            raise
        if self.priors:
            rows[:, 0] += self.log_prior(points)
        return rows, failures
