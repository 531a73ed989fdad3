"""Begins the calibration of a simulator."""

import os
import re
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from . import _tables
from ._density import Call
from ._further import Further, Simulator
from ._run import Run
from ._sample import finish
from ._session import Session


def calibrate(
    simulate: Callable[..., Any],
    observations: Any,
    priors: Any,
    *,
    sd: Any = None,
    noise: str | None = None,
    log_likelihood: Callable[..., Any] | None = None,
    likelihood_parameters: Sequence[Any] | Mapping[str, Any] = (),
    coarse: Callable[..., Any] | None = None,
    jacobian: Callable[..., Any] | None = None,
    bounds: Any = None,
    initial: Any = None,
    args: Sequence[Any] = (),
    kwargs: Mapping[str, Any] | None = None,
    derived: Sequence[str] | None = None,
    pool: Any = None,
    vectorize: bool = False,
    progress: bool | None = None,
    **options: Any,
) -> Run:
    """Sample the posterior of a simulator's parameters, given observations and priors.

    Args:
        simulate: Called as ``simulate(x, *args, **kwargs)``, with the parameters in the order of
            priors, less the noise's. It returns predictions in the shape of the observations,
            or a tuple of those and derived quantities.
        observations: An array, with NaN for a value that is to be forecast; or a DataFrame, a dict
            or a file with the column value, and perhaps sd, series and a time.
        priors: A dict of scipy.stats distributions, formulas such as "normal(0, 1)", or numbers;
            or a file. A distribution of a vector stands for as many parameters.
        sd: The noise's sd, for all observations or for each. Without it, that is the parameter
            sigma, whose prior may be among the others.
        noise: normal, lognormal, student-t, poisson or negative-binomial.
        log_likelihood: Replaces the noise. Called as ``log_likelihood(predictions, observed,
            *parameters)``, with the values of the likelihood_parameters.
        likelihood_parameters: The parameters that only log_likelihood needs: a list of names
            from priors, or their priors as a dict or a list.
        coarse: A cheaper simulator with the same inputs and outputs.
        jacobian: The simulator's derivatives, as an array of observations × parameters.
        bounds: A (lower, upper) that truncates a prior, by name; None for no bound.
        initial: Where to start, by name. By default that is each prior's median.
        **options: Any of `vbam.options()`, such as seed, out, reuse or approximate.

    The other arguments, and the errors, are those of `sample`.
    """
    given = {name: value for name, value in options.items() if value is not None}
    simulator = Simulator(Call(simulate, args, kwargs or {}), [], vectorize)
    further = Further(simulator, derivatives=jacobian, coarse=coarse, log_likelihood=log_likelihood)
    simulator.observed_shape = _tables.get_observed_shape(observations)
    simulator.observed_index = _tables.get_index(observations)
    names, priors = _merge_likelihood_priors(likelihood_parameters, _tables.name_priors(priors))
    if names and log_likelihood is None:
        raise ValueError("likelihood_parameters needs log_likelihood.")
    with tempfile.TemporaryDirectory(prefix="vbam-") as scratch:
        if not isinstance(observations, (str, os.PathLike)):
            observations = _tables.write_observations(Path(scratch), observations, sd)
        elif sd is not None:
            raise ValueError("With a file of observations, give sd as a column of it.")
        if not isinstance(priors, (str, os.PathLike)):
            keyed = isinstance(initial, Mapping)
            priors = _tables.write_priors(Path(scratch), priors, bounds, initial if keyed else None)
            initial = None if keyed else initial
        elif bounds is not None or isinstance(initial, Mapping):
            raise ValueError("With a file of priors, give bounds and initial as columns of it.")
        tables = {"priors": priors, "observations": observations}
        try:
            return finish(
                Session(further, pool, derived, progress),
                {"names": [], "likelihood_parameters": names},
                {**given, **tables, "noise": noise and noise.replace("_", "-"), "initial": initial},
                given.get("out"),
            )
        except ValueError as error:
            if scratch not in str(error):
                raise
            # The user knows rows, and not the lines of a file that is ours.
            text = str(error).replace(scratch + os.sep, "")
            raise ValueError(re.sub(r", line (\d+)", _row, text)) from None


def _merge_likelihood_priors(parameters: Any, priors: Any) -> tuple[list[str], Any]:
    """Return the names of the likelihood's parameters, and the priors with theirs added."""
    if isinstance(parameters, Mapping):
        names, added = list(parameters), dict(parameters)
    else:
        names, added = [], {}
        known = priors if isinstance(priors, Mapping) else {}
        entries = [parameters] if isinstance(parameters, str) else parameters
        for number, entry in enumerate(entries, 1):
            is_name = isinstance(entry, str) and (entry in known or "(" not in entry)
            names.append(entry if is_name else f"likelihood_{number}")
            if not is_name:
                added[names[-1]] = entry
    if not added:
        return names, priors
    if not isinstance(priors, Mapping):
        raise ValueError(
            "With a table of priors, give likelihood_parameters as the names of rows in it."
        )
    if repeated := sorted(set(added) & set(priors)):
        raise ValueError(f"Both priors and likelihood_parameters give a prior for {repeated}.")
    return names, {**priors, **added}


def _row(line: re.Match[str]) -> str:
    return f", row {int(line[1]) - 1}"
