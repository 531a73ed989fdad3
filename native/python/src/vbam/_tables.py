"""Writes priors and observations as the tables that the engine reads."""

import csv
import math
import numbers
import reprlib
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

#: Each of SciPy's families in its standard form, before loc and scale.
_STANDARD: dict[str, Callable[..., str]] = {
    "norm": "normal(0, 1)".format,
    "halfnorm": "normal(0, 1)".format,
    "truncnorm": "normal(0, 1)".format,
    "lognorm": "lognormal(0, {})".format,
    "uniform": "uniform(0, 1)".format,
    "loguniform": "loguniform({}, {})".format,
    "reciprocal": "loguniform({}, {})".format,
    "expon": "exponential(1)".format,
    "truncexpon": "exponential(1)".format,
    "gamma": "gamma({}, 1)".format,
    "invgamma": "inv_gamma({}, 1)".format,
    "chi2": "chi_square({})".format,
    "beta": "beta({}, {})".format,
    "t": "student_t({}, 0, 1)".format,
    "cauchy": "cauchy(0, 1)".format,
    "halfcauchy": "cauchy(0, 1)".format,
    "laplace": "double_exponential(0, 1)".format,
    "logistic": "logistic(0, 1)".format,
    "gumbel_r": "gumbel(0, 1)".format,
    "weibull_min": "weibull({}, 1)".format,
    "rayleigh": "rayleigh(1)".format,
    "pareto": "pareto(1, {})".format,
}


def _formula(family: str, shapes: list[float], loc: float, scale: float) -> str:
    if family.endswith("norm") and family != "lognorm":
        return f"normal({loc}, {scale})"
    shift, factor = f"{loc} + " * (loc != 0), f"{scale} * " * (scale != 1)
    return shift + factor + _STANDARD[family](*shapes)


def _elements(name: str, prior: Any) -> Iterator[tuple[str, str, float, float]]:
    """Yield the name, the formula and the bounds of each parameter that a prior stands for."""
    if isinstance(prior, (str, numbers.Real)):
        yield name, str(prior), -math.inf, math.inf
        return
    family = getattr(getattr(prior, "dist", None), "name", type(prior).__name__)
    if family not in _STANDARD:
        raise ValueError(
            f"priors[{name!r}]: calibrate does not take a {family}. It takes a number, a formula "
            f"such as 'normal(0, 1)', or one of these from scipy.stats: {', '.join(_STANDARD)}."
        )
    keys = [*(prior.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
    given = {"loc": 0, "scale": 1} | dict(zip(keys, prior.args, strict=False)) | prior.kwds
    arrays = np.broadcast_arrays(*prior.support(), *(given[key] for key in keys))
    for index in np.ndindex(arrays[0].shape):
        lower, upper, *shapes, loc, scale = (float(array[index]) for array in arrays)
        suffix = "".join(f".{i + 1}" for i in index) if arrays[0].size > 1 else ""
        yield name + suffix, _formula(family, shapes, loc, scale), lower, upper


def _write(file: Path, columns: Mapping[str, Any]) -> Path:
    with file.open("w", newline="", encoding="utf-8") as text:
        rows = zip(*columns.values(), strict=True)
        csv.writer(text, quoting=csv.QUOTE_ALL).writerows([list(columns), *rows])
    return file


def _spread(what: str, value: Any, count: int) -> list[Any]:
    values = np.ravel(np.asarray(value, dtype=object))
    if len(values) not in (1, count):
        raise ValueError(f"{what} has {len(values)} entries, and needs 1 or {count}.")
    return list(values) * (count // len(values))


def name_priors(priors: Any) -> Any:
    """Return a sequence of priors as a dict with the default names, and anything else unchanged."""
    if isinstance(priors, (list, tuple)):
        return {f"theta.{i + 1}": prior for i, prior in enumerate(priors)}
    return priors


def write_priors(folder: Path, priors: Any, bounds: Any, initial: Any) -> Path:
    """Return a file of priors. The bounds and the initial values go by name, and may be None."""
    if hasattr(priors, "columns"):
        if bounds is not None or initial is not None:
            raise ValueError("With a table of priors, give bounds and initial as columns of it.")
        return _write(folder / "priors", {str(key): list(priors[key]) for key in priors.columns})
    if not isinstance(priors, Mapping) or not priors:
        raise ValueError(f"priors must be a dict or a file, not {reprlib.repr(priors)}.")
    for what, given in (("bounds", bounds), ("initial", initial)):
        if given is not None and not (isinstance(given, Mapping) and set(given) <= set(priors)):
            raise ValueError(f"{what} must be a dict with names from priors: {list(priors)}.")
    rows = []
    for name, prior in priors.items():
        own = list(_elements(str(name), prior))
        low, high = (bounds or {}).get(name, (None, None))
        for (element, formula, lower, upper), least, most, start in zip(
            own,
            _spread(f"bounds[{name!r}]", -math.inf if low is None else low, len(own)),
            _spread(f"bounds[{name!r}]", math.inf if high is None else high, len(own)),
            _spread(f"initial[{name!r}]", (initial or {}).get(name, ""), len(own)),
            strict=True,
        ):
            rows.append((element, formula, max(lower, least), min(upper, most), start))
    header = ("name", "prior", "lower", "upper", "initial")
    return _write(folder / "priors", dict(zip(header, zip(*rows, strict=True), strict=True)))


def drop_unit_axes(shape: tuple[int, ...]) -> tuple[int, ...]:
    """Return a shape without its axes of length 1, which do not affect the order of elements."""
    return tuple(length for length in shape if length != 1)


def get_index(values: Any) -> Any:
    """Return the index of a Series or a DataFrame, or of a dict's first Series; otherwise None."""
    candidates = [values[key] for key in values] if isinstance(values, Mapping) else [values]
    indexes = (getattr(candidate, "index", None) for candidate in candidates)
    return next((index for index in indexes if hasattr(index, "equals")), None)


def check_label_order(name: str, values: Any, expected_index: Any) -> None:
    """Refuse values with the observations' labels in another order, which pandas would align."""
    index = None if expected_index is None else get_index(values)
    if index is not None and not index.equals(expected_index) and set(index) == set(expected_index):
        raise ValueError(
            f"The index of {name} has the labels of the observations in another order. Reindex "
            "it, or use to_numpy() to pair them by position."
        )


def get_observed_shape(observations: Any) -> tuple[int, ...]:
    """Return the shape of an array of observations, or () for a table or a file."""
    is_table = hasattr(observations, "columns") or isinstance(observations, Mapping)
    return () if is_table else tuple(np.shape(observations))


def _broadcast_sd(sd: Any, shape: tuple[int, ...]) -> Any:
    """Return an sd for each element of an array of observations, or one for all."""
    actual, expected = drop_unit_axes(np.shape(sd)), drop_unit_axes(shape)
    if actual == expected or max(len(actual), len(expected)) < 2:
        return sd
    try:
        return np.broadcast_to(sd, shape)
    except ValueError:
        raise ValueError(
            f"sd has shape {np.shape(sd)}, but the observations have shape {shape}."
        ) from None


def write_observations(folder: Path, observations: Any, sd: Any) -> Path:
    """Return a file of observations, from an array, a Series, or a table with a column value."""
    index = get_index(observations)
    if hasattr(observations, "columns") or isinstance(observations, Mapping):
        columns = {}
        for key in observations:
            check_label_order(f"the column {key!r}", observations[key], index)
            # An empty cell would make a row without other cells look like spacing.
            missing = math.nan if str(key).lower().startswith("value") else ""
            columns[str(key)] = [
                missing if x is None or (isinstance(x, str) and not x) else x
                for x in observations[key]
            ]
        shape: tuple[int, ...] = (len(next(iter(columns.values()), [])),)
    else:
        values: Any = np.ma.filled(np.ma.asarray(observations, dtype=float), np.nan)
        columns = {} if index is None else {str(index.name or "x"): list(index)}
        columns["value"] = values.ravel().tolist()
        shape = values.shape
    count = len(next(iter(columns.values()), []))
    if any(len(column) != count for column in columns.values()):
        raise ValueError("The columns of observations differ in length.")
    if sd is not None:
        check_label_order("sd", sd, index)
        columns["sd"] = _spread("sd", _broadcast_sd(sd, shape), count)
    return _write(folder / "observations", columns)
