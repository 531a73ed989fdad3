"""Begins runs and resumes them."""

import inspect
import json
import os
import reprlib
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from . import _engine, _parameters, _pool, _priors
from ._density import Call, Density
from ._errors import ConvergenceWarning, SamplingWarning
from ._further import Further, Simulator
from ._run import Run
from ._session import Session

PathLike = str | os.PathLike[str]


def sample(
    log_density: Callable[..., Any],
    initial: Any = None,
    *,
    args: Sequence[Any] = (),
    kwargs: Mapping[str, Any] | None = None,
    names: Sequence[str] | None = None,
    bounds: Any = None,
    priors: Any = None,
    derived: Sequence[str] | None = None,
    gradient: Callable[..., Any] | None = None,
    pool: Any = None,
    vectorize: bool = False,
    progress: bool | None = None,
    **options: Any,
) -> Run:
    """Sample a density until its chains have converged.

    Args:
        log_density: Called as ``log_density(x, *args, **kwargs)``. It returns the log density up
            to a constant, or a tuple of that and derived quantities.
        initial: One point, as a sequence or by name.
        names: The parameters' names, in the order of x. Without it, the dicts among initial, bounds
            and priors that list every parameter give that order, and must agree on it.
        bounds: A (lower, upper) for each parameter, as a sequence or by name; None for no bound.
        priors: A scipy.stats distribution for each parameter, as a sequence or by name. The
            function is then the log likelihood. A number fixes its parameter, and a distribution
            of a vector w stands for the parameters w.1, w.2 and so on.
        derived: The names of the derived quantities.
        gradient: The function's gradient, called as it is. It shortens the start.
        pool: A pool of multiprocessing, concurrent.futures or mpi4py, or anything with a map.
        vectorize: Whether the function takes many points, one in each row.
        progress: Whether to show a bar. By default one shows in a terminal or a notebook.
        **options: Any of `vbam.options()`, such as seed, out, periodic, evidence or target_ess.

    Raises:
        ValueError: An argument is unusable.
        SamplingError: The run failed under way. An exception of the function comes as itself,
            with the attribute ``point``.
        KeyboardInterrupt: After the run has saved itself. Its attribute ``run`` has the draws.
    """
    if isinstance(priors, (str, os.PathLike)):
        options["priors"], priors, names = priors, None, names or []
    if not (initial is None or isinstance(initial, (str, os.PathLike)) or _is_labelled(initial)):
        try:
            initial = np.atleast_1d(np.asarray(initial, dtype=float))
        except (TypeError, ValueError):
            raise ValueError(
                f"initial must be numbers, in a sequence or a dict, not {reprlib.repr(initial)}."
            ) from None
        # emcee starts from a point for each walker. vbam disperses its chains itself.
        initial = initial[0] if initial.ndim == 2 else initial
    keyed = [given for given in (initial, bounds) if isinstance(given, Mapping)]
    priors, vectors = _priors.flatten(priors, [] if names is None else list(names), *keyed)
    initial = _parameters.spread("initial", initial, vectors)
    bounds = _parameters.spread("bounds", bounds, vectors)
    if not isinstance(options.get("periodic"), str):
        options["periodic"] = _parameters.spread_names(options.get("periodic"), vectors)
    names = _parameters.spread_names(names, vectors)
    names = _parameters.names_of(names, initial=initial, priors=priors, bounds=bounds)
    ordered = [] if priors is None else _parameters.in_order("priors", priors, names)
    density = Density(Call(log_density, args, kwargs or {}), ordered, vectorize)
    given = {name: value for name, value in options.items() if value is not None}
    return finish(
        Session(Further(density, derivatives=gradient), pool, derived, progress),
        {"names": names},
        _parameters.describe(names, initial, bounds, ordered, given),
        given.get("out"),
    )


def resume(
    folder: PathLike,
    log_density: Callable[..., Any],
    *,
    args: Sequence[Any] = (),
    kwargs: Mapping[str, Any] | None = None,
    priors: Any = None,
    gradient: Callable[..., Any] | None = None,
    jacobian: Callable[..., Any] | None = None,
    coarse: Callable[..., Any] | None = None,
    log_likelihood: Callable[..., Any] | None = None,
    pool: Any = None,
    vectorize: bool = False,
    progress: bool | None = None,
    **options: Any,
) -> Run:
    """Go on with the run in a folder, or extend it. The function and priors must be the same.

    After `calibrate`, give the simulator and any likelihood. The folder has its priors and data.
    The options that end a run may change, such as target_ess, max_time and approximate.
    """
    try:
        record = json.loads(Path(folder, "run.json").read_bytes())
        names, stored = record["names"], record["settings"]
        if "priors" in stored:
            inputs = json.loads(Path(folder, "calibration.json").read_bytes())["inputs"]
            names = names[:inputs]
    except (OSError, ValueError, KeyError) as error:
        raise ValueError(f"{folder} is not a run folder: {error}") from error
    if "priors" in stored and priors is not None:
        if not (isinstance(priors, (str, os.PathLike)) and Path(priors) == Path(stored["priors"])):
            raise ValueError(
                f"The run keeps the priors that it began with, so leave out priors. For others, "
                f"begin a new run with reuse={os.fspath(folder)!r}."
            )
        priors = None
    priors, _ = _priors.flatten(priors)
    ordered = [] if priors is None else _parameters.in_order("priors", priors, names)
    kind = Simulator if "observations" in stored else Density
    density = kind(Call(log_density, args, kwargs or {}), ordered, vectorize)
    further = Further(
        density, derivatives=gradient or jacobian, coarse=coarse, log_likelihood=log_likelihood
    )
    density.names = record.get("derived", [])
    task = {"names": names, "folder": os.fspath(folder)}
    if "workers" in stored and pool is None and not vectorize:
        options = {"workers": 1, **options}
    return finish(Session(further, pool, None, progress), task, options, folder)


def options() -> dict[str, str]:
    """Return every option of a run, with its help."""
    table, _ = _engine.perform({"task": "options"})
    return {name.replace("-", "_"): text for name, text in table.items()}


def _is_labelled(point: Any) -> bool:
    return isinstance(point, Mapping) or (hasattr(point, "keys") and np.ndim(point) == 1)


def _text(name: str, value: Any) -> str:
    try:
        return _parameters.text_of(value)
    except (TypeError, ValueError):
        if name.replace("-", "_") not in options():
            # The engine refuses the name, and knows what other samplers mean by it.
            return ""
        raise ValueError(
            f"{name} cannot be {reprlib.repr(value)}. It takes a number, a text, or a list or "
            "an array of those."
        ) from None


def _get_function_name(function: Callable[..., Any], default: str) -> str:
    name = getattr(function, "__name__", "")
    return name if name.isidentifier() and not inspect.ismethod(function) else default


def _format_resume_arguments(session: Session) -> str:
    """Return the arguments after the folder, without which `resume` would get another model."""
    density = session.density
    default = "simulate" if isinstance(density, Simulator) else "log_density"
    likelihood = session.further.functions.get("log_likelihood")
    keywords = {
        "args": density.call.args and "args",
        "kwargs": density.call.kwargs and "kwargs",
        "priors": density.priors and "priors",
        "log_likelihood": likelihood and _get_function_name(likelihood, "log_likelihood"),
        "vectorize": density.vectorize and "True",
    }
    given = [f"{keyword}={value}" for keyword, value in keywords.items() if value]
    return ", ".join([_get_function_name(density.call.function, default), *given])


def finish(
    session: Session, task: dict[str, Any], given: dict[str, Any], folder: PathLike | None
) -> Run:
    """Run a session with these options, and pass on its warnings."""
    if session.pooled and session.density.vectorize:
        raise ValueError("Give pool or vectorize, not both.")
    if session.pooled:
        given = {"workers": _pool.size_of(session.pooled.pool), **given}
    elif (given.get("workers") or 1) != 1 and not session.density.vectorize:
        raise ValueError("workers needs a pool, as in pool=multiprocessing.Pool(8), or vectorize.")
    if not callable(session.density.call.function):
        raise ValueError(
            f"log_density must be a function, not {reprlib.repr(session.density.call.function)}."
        )
    texts = {
        name.replace("_", "-"): _text(name, value)
        for name, value in given.items()
        if value is not None
    }
    function = getattr(session.density.call.function, "__name__", "model")
    task = {"function": function, "resume_arguments": _format_resume_arguments(session), **task}
    facts, columns = session.run({"task": "sample", "options": texts, **task})
    run = Run(facts, columns, folder)
    if session.interrupted:
        interrupt = KeyboardInterrupt(run.message)
        interrupt.run = run  # type: ignore[attr-defined]
        raise interrupt
    for text in session.warnings:
        kind = ConvergenceWarning if text.startswith("Not converged") else SamplingWarning
        warnings.warn(text, kind, stacklevel=3)
    if run.status == "not_converged":
        warnings.warn(run.message, ConvergenceWarning, stacklevel=3)
    return run
