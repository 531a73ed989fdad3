"""Turns Python's ways of describing parameters and options into the engine's texts."""

import itertools
import os
import reprlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ._engine import Floats
from ._priors import Element, columns_of

PRIOR_DRAWS = 1000


def text_of(value: Any) -> str:
    """Return an option's value as the command line would give it."""
    if isinstance(value, (bool, np.bool_)):
        return str(bool(value)).lower()
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, (int, np.integer)):
        return str(value)
    array = np.asarray(value)
    if array.dtype.kind == "U":
        return ",".join(array)
    rows = np.atleast_2d(array.astype(float)).tolist()
    return ";".join(",".join(map(repr, row)) for row in rows)


def _is_path(value: Any) -> bool:
    return isinstance(value, (str, os.PathLike))


def _require_entries(what: str, given: Any) -> None:
    if not hasattr(given, "__len__"):
        raise ValueError(f"{what} must be a sequence or a dict, not {reprlib.repr(given)}.")


def names_of(names: Sequence[str] | None, **described: Any) -> list[str]:
    """Return the parameters in the order in which the function gets them.

    That is the order of `names`, or else of the mappings that list every parameter. If those
    disagree, nothing says which of them the function was written for.
    """
    if isinstance(names, (set, frozenset)):
        raise ValueError("names is a set, which has no order. Give a list.")
    if names is not None:
        return [str(name) for name in names]
    given = {what: it for what, it in described.items() if it is not None and not _is_path(it)}
    if not given:
        raise ValueError("Give initial, names, bounds or priors, so that the dimension is known.")
    for what, it in given.items():
        _require_entries(what, it)
    keys = {what: list(it) for what, it in given.items() if isinstance(it, Mapping)}
    sizes = [len(it) for what, it in given.items() if what not in keys]
    size = sizes[0] if sizes else max(map(len, keys.values()))
    default = [f"theta.{i + 1}" for i in range(size)]
    whole = [(what, order) for what, order in keys.items() if len(order) == size]
    if not whole or (sizes and set(whole[0][1]) == set(default)):
        return default
    first, order = whole[0]
    for second, other in whole[1:]:
        if other != order and set(other) == set(order):
            raise ValueError(
                f"{first} has the parameters in the order {order}, but {second} in the order "
                f"{other}. Give names=[...] in the order in which your function takes them."
            )
    return order


def in_order(what: str, given: Any, names: Sequence[str]) -> list[Any]:
    """Return an entry for each parameter. A mapping may leave some out, which get None."""
    # A Series of pandas is no Mapping, but its labels may be the names.
    if hasattr(given, "keys") and set(given.keys()) == set(names):
        return [given[name] for name in names]
    if isinstance(given, Mapping):
        for name in given.keys() - set(names):
            raise ValueError(f"{what}: {name!r} is not a parameter. The parameters are {names}.")
        return [given.get(name) for name in names]
    if given is None:
        return [None] * len(names)
    _require_entries(what, given)
    if len(given) != len(names):
        raise ValueError(f"{what} has {len(given)} entries for {len(names)} parameters.")
    return list(given)


def spread_names(names: Any, vectors: Mapping[str, list[str]]) -> Any:
    """Return names, with those of its elements in place of each vector's."""
    if not vectors or names is None or isinstance(names, (set, frozenset)):
        return names
    return [element for name in names for element in vectors.get(name, [name])]


def spread(what: str, given: Any, vectors: Mapping[str, list[str]]) -> Any:
    """Return initial or bounds with an entry for each element of a vector. One may serve all."""
    if not isinstance(given, Mapping):
        return given
    entries = {}
    for name, value in given.items():
        if name not in vectors:
            entries[name] = value
            continue
        array = np.array(value, dtype=object)
        rows = array.reshape(-1, 2) if what == "bounds" and array.shape[-1:] == (2,) else array.flat
        if len(rows) not in (1, len(vectors[name])):
            raise ValueError(
                f"{what}[{name!r}] has {len(rows)} entries, but its prior has {len(vectors[name])}."
            )
        entries.update(zip(vectors[name], itertools.cycle(rows)))
    return entries


def _limits(names: Sequence[str], bounds: Any) -> tuple[Floats, Floats]:
    lower, upper = np.full(len(names), -np.inf), np.full(len(names), np.inf)
    for i, pair in enumerate(in_order("bounds", bounds, names)):
        try:
            low, high = (None, None) if pair is None else pair
            lower[i] = lower[i] if low is None else max(lower[i], low)
            upper[i] = upper[i] if high is None else min(upper[i], high)
        except (TypeError, ValueError):
            raise ValueError(
                f"bounds needs (lower, upper) for {names[i]}, not {reprlib.repr(pair)}."
            ) from None
    return lower, upper


def _narrow(
    lower: Floats, upper: Floats, priors: Sequence[Element | None], options: Mapping[str, Any]
) -> list[int]:
    """Narrow the bounds to the priors' supports. Return the parameters that these make periodic."""
    periodic = []
    for i, element in enumerate(priors):
        if element is None:
            continue
        prior, k = element.prior, element.index
        circular = not np.isnan(prior.period[k])
        if circular and "bounds" in options:
            # Only the engine reads the file. It refuses a periodic parameter without bounds.
            periodic.append(i)
            continue
        if circular:
            lower[i] = np.maximum(lower, options.get("lower", lower))[i]
            upper[i] = np.minimum(upper, options.get("upper", upper))[i]
        # The user's bounds choose which period of a circular prior is sampled.
        if not (circular and np.isfinite(upper[i] - lower[i])):
            lower[i], upper[i] = max(lower[i], prior.lower[k]), min(upper[i], prior.upper[k])
        if np.isclose(upper[i] - lower[i], prior.period[k]):
            periodic.append(i)
    return periodic


def _draws(priors: Sequence[Element | None], lower: Floats, upper: Floats) -> Floats:
    """Return draws from the priors that lie within the bounds."""
    draws = np.random.default_rng(0).uniform(size=(len(priors), PRIOR_DRAWS)).T
    for prior, columns in columns_of(priors).items():
        drawn = np.reshape(prior.draw(draws[:, columns]), (PRIOR_DRAWS, -1))
        wraps = np.isfinite(prior.period) & np.isfinite(lower[columns])
        start = np.where(wraps, lower[columns], 0)
        draws[:, columns] = np.where(wraps, start + (drawn - start) % prior.period, drawn)
    draws = np.where(lower == upper, lower, draws)
    inside: Floats = draws[((lower < draws) & (draws < upper) | (lower == upper)).all(axis=1)]
    return inside


def _point(initial: Any, names: Sequence[str], lower: Floats, upper: Floats) -> list[Any]:
    point = in_order("initial", initial, names)
    for i, name in enumerate(names):
        if point[i] is None and lower[i] != upper[i]:
            raise ValueError(f"initial needs a value for every parameter, and has none for {name}.")
        point[i] = lower[i] if point[i] is None else point[i]
    return point


def describe(
    names: Sequence[str],
    initial: Any,
    bounds: Any,
    priors: Sequence[Element | None],
    given: dict[str, Any],
) -> dict[str, Any]:
    """Return the options with the initial point, the bounds and draws from the priors."""
    options = dict(given)
    if _is_path(bounds):
        options["bounds"], bounds = bounds, None
    lower, upper = _limits(names, bounds)
    circular = [names[i] for i in _narrow(lower, upper, priors, options)]
    if circular:
        listed = options.get("periodic", [])
        listed = listed.split(",") if isinstance(listed, str) else listed
        options["periodic"] = list(dict.fromkeys([*listed, *circular]))
    if np.isfinite([lower, upper]).any():
        options["lower"] = np.maximum(lower, options.get("lower", lower))
        options["upper"] = np.minimum(upper, options.get("upper", upper))
    if initial is not None:
        options["initial"] = initial if _is_path(initial) else _point(initial, names, lower, upper)
    if priors and all(prior is not None for prior in priors):
        inside = _draws(priors, lower, upper)
        if len(inside) and options.get("method", "auto") == "auto":
            options.setdefault("prior_draws", inside)
        if len(inside) and "start_from" not in options:
            options.setdefault("initial", np.median(inside, axis=0))
    return options
