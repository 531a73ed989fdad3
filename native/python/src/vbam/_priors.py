"""SciPy's distributions and constants as priors, each of one parameter or of several."""

import math
import numbers
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._engine import Floats

_MULTIVARIATE = ("multivariate_normal_frozen", "multivariate_t_frozen")


def _family(given: Any) -> str:
    name = getattr(getattr(given, "dist", given), "name", None)
    return name if isinstance(name, str) else type(given).__name__.removesuffix("_frozen")


class Prior:
    """A distribution of independent elements. `lower`, `upper` and `period` are of each."""

    def __init__(self, given: Any, lower: Any, upper: Any) -> None:
        self.given = given
        self.shape: tuple[int, ...] = np.broadcast(lower, upper).shape
        self.lower, self.upper = (self._flat(bound) for bound in (lower, upper))
        self.period = self._flat(np.nan)

    def _flat(self, values: Any) -> Floats:
        return np.broadcast_to(np.asarray(values, dtype=float), self.shape).ravel()

    def suffixes(self) -> list[str]:
        """Return what the elements add to the prior's name. A single element adds nothing."""
        indices = list(np.ndindex(self.shape)) if len(self.lower) > 1 else [()]
        return ["".join(f".{i + 1}" for i in index) for index in indices]

    def log_density(self, rows: Floats) -> Any:
        """Return the joint log density of each row of elements."""
        values = self.given.logpdf(rows.reshape(-1, *self.shape))
        return np.reshape(values, (len(rows), -1)).sum(axis=1) if np.ndim(values) else values

    def draw(self, levels: Floats) -> Any:
        """Return a draw for each row of uniform numbers."""
        quantile = self.given.ppf if hasattr(self.given, "ppf") else self.given.icdf
        return quantile(levels.reshape(-1, *self.shape))


def _generator(levels: Floats) -> np.random.Generator:
    return np.random.default_rng(int(levels.flat[0] * 2**53))


class _Constant(Prior):
    def log_density(self, rows: Floats) -> Any:
        return 0.0

    def draw(self, levels: Floats) -> Any:
        return np.broadcast_to(self.lower, levels.shape)


class _Multivariate(Prior):
    """A normal or t distribution, evaluated through its correlation matrix.

    SciPy drops the directions whose variance is small beside the largest, whatever their units.
    """

    def __init__(self, given: Any) -> None:
        from scipy import stats

        super().__init__(given, np.full(given.dim, -np.inf), np.inf)
        is_normal = hasattr(given, "cov")
        matrix = np.asarray(given.cov if is_normal else given.shape, dtype=float)
        self._center = np.asarray(given.mean if is_normal else given.loc)
        self._scales = np.sqrt(np.diag(matrix))
        if not (self._scales > 0).all():
            raise np.linalg.LinAlgError
        correlation = matrix / np.outer(self._scales, self._scales)
        self._standard = (
            stats.multivariate_normal(cov=correlation)
            if is_normal
            else stats.multivariate_t(shape=correlation, df=given.df)
        )

    def log_density(self, rows: Floats) -> Any:
        standardized = (rows - self._center) / self._scales
        return self._standard.logpdf(standardized) - np.log(self._scales).sum()

    def draw(self, levels: Floats) -> Any:
        standardized = self._standard.rvs(len(levels), random_state=_generator(levels))
        return self._center + self._scales * standardized.reshape(len(levels), -1)


class _VonMises(Prior):
    """SciPy repeats its density along the whole line. It is normalised on one period."""

    def __init__(self, given: Any) -> None:
        shape = np.shape(given.support()[0])
        named = dict(zip(("kappa", "loc", "scale"), given.args, strict=False)) | given.kwds
        centre = np.broadcast_to(named.get("loc", 0), shape)
        half = math.pi * np.asarray(named.get("scale", 1))
        super().__init__(given, centre - half, centre + half)
        self.period = self.upper - self.lower
        self._kappa = self._flat(named["kappa"])

    def draw(self, levels: Floats) -> Any:
        """SciPy's quantiles of this family take a root search each."""
        angles = _generator(levels).vonmises(0, self._kappa, levels.shape)
        return self.lower + self.period * (0.5 + angles / math.tau)


def _prior_of(given: Any, label: str) -> Prior:
    def refusal(reason: str) -> ValueError:
        return ValueError(f"{label}: {reason}")

    by_hand = "Give None for it, and add its log density in your function."
    family, kinds = _family(given), [kind.__name__ for kind in type(given).__mro__]
    if isinstance(given, numbers.Real):
        if not math.isfinite(given):
            raise refusal(f"a constant must be finite, not {given}.")
        return _Constant(given, given, given)
    if kinds[0] in _MULTIVARIATE:
        try:
            return _Multivariate(given)
        except np.linalg.LinAlgError:
            raise refusal(
                f"this {family} is singular. Sample its independent directions."
            ) from None
    if {"rv_discrete", "rv_discrete_frozen", "DiscreteDistribution"} & set(kinds):
        raise refusal(f"{family} is discrete, and vbam samples only continuous parameters.")
    if type(given).__module__.startswith("scipy.stats._multivariate"):
        raise refusal(
            f"{family} is not supported. Of the multivariate distributions, multivariate_normal"
            f"(...) and multivariate_t(...) are. {by_hand}"
        )
    if not (hasattr(given, "logpdf") and hasattr(given, "support")):
        raise refusal(
            f"a {family} is neither a distribution of scipy.stats nor a number. For a range, give "
            "bounds or scipy.stats.uniform(lower, width)."
        )
    try:
        lower, upper = given.support()
    except TypeError as error:
        raise refusal(f"call {family} with its parameters, as in gamma(2).") from error
    if np.isnan(lower).any() or np.isnan(upper).any():
        raise refusal(f"the parameters of this {family} are not valid.")
    return _VonMises(given) if family == "vonmises" else Prior(given, lower, upper)


@dataclass(frozen=True)
class Element:
    """The part of a prior that concerns one parameter."""

    prior: Prior
    index: int


def _elements(prior: Prior | None) -> list[Element | None]:
    return [None] if prior is None else [Element(prior, k) for k in range(len(prior.lower))]


def flatten(priors: Any, *naming: Any) -> tuple[Any, dict[str, list[str]]]:
    """Return the priors with an entry for each parameter, and the names of each vector's elements.

    A sequence of priors takes its names from the first of `naming` that has one for each.
    """
    if priors is None:
        return None, {}
    labelled = hasattr(priors, "keys") and all(isinstance(key, str) for key in dict(priors))
    if labelled or isinstance(priors, Mapping):
        keys, given = list(priors.keys()), dict(priors)
    else:
        keys, given = [], dict(enumerate(priors if hasattr(priors, "__len__") else [priors]))
    read = [
        None if one is None else _prior_of(one, f"priors[{key!r}]") for key, one in given.items()
    ]
    labels = keys or next((list(it) for it in naming if it and len(it) == len(read)), [])
    vectors = {
        name: [f"{name}{suffix}" for suffix in prior.suffixes()]
        for name, prior in zip(labels, read, strict=False)
        if prior is not None and len(prior.lower) > 1
    }
    elements = [element for prior in read for element in _elements(prior)]
    if not keys and not isinstance(priors, Mapping):
        return elements, vectors
    names = [element for key in keys for element in vectors.get(key, [key])]
    if len(set(names)) < len(names):
        raise ValueError(f"priors names a parameter twice, once within a vector: {names}.")
    by_name = dict(zip(names, elements, strict=True))
    # The labels of a Series need not be the parameters' names, and give no order.
    return (by_name if isinstance(priors, Mapping) else type(priors)(by_name)), vectors


def columns_of(elements: Sequence[Element | None]) -> dict[Prior, list[int]]:
    """Return each prior with the places of its elements among the parameters."""
    columns: dict[Prior, list[int]] = {}
    for i, element in enumerate(elements):
        if element is not None:
            columns.setdefault(element.prior, [0] * len(element.prior.lower))[element.index] = i
    return columns
