"""Runs the model of `vbam sample --target model.py`: a point on each line in, its numbers out."""

import json
import math
import os
import runpy
import sys
import traceback
from typing import Any


def function_of(model: dict[str, Any]) -> Any:
    """Return the model: a log density or likelihood, or a simulator."""
    for name in ("log_density", "log_likelihood", "simulate", "predict"):
        if callable(model.get(name)):
            return model[name]
    raise ValueError("it defines no function log_density(x), log_likelihood(x) or simulate(x).")


def flat(result: Any) -> list[float]:
    """Return the numbers in a result, which may be arrays within a tuple."""
    if isinstance(result, (tuple, list)) or getattr(result, "ndim", 0) > 0:
        return [number for part in result for number in flat(part)]
    return [float(result)]


def get_shape(values: Any) -> tuple[int, ...]:
    """Return the shape of an array, or of a list whose elements all have one shape."""
    if not isinstance(values, list):
        return tuple(getattr(values, "shape", ()))
    shapes = {get_shape(value) for value in values}
    return (len(values), *(shapes.pop() if len(shapes) == 1 else ()))


def check_shape(result: Any) -> None:
    """Refuse a matrix of predictions, as nothing says which of its axes the table follows."""
    shape = get_shape(result[0] if isinstance(result, tuple) and result else result)
    if sum(length > 1 for length in shape) > 1:
        raise ValueError(
            f"The model returned an array of shape {shape}, but the observations have one "
            "dimension. Flatten it in the order of their rows."
        )


def describe(model: dict[str, Any]) -> dict[str, Any]:
    """Return the parameters as the file declares them. Priors may do that instead."""
    function_of(model)
    for key in ("initial", "bounds"):
        if isinstance(model.get(key), dict):
            raise ValueError(f"{key} must be a list in the order of names, not a dict.")
    if isinstance(model.get("names"), (set, frozenset)):
        raise ValueError("names is a set, which has no order. Give a list.")
    sizes = [len(model[key]) for key in ("names", "initial", "bounds") if key in model]
    size = sizes[0] if sizes else model.get("dimension", 0)
    about: dict[str, Any] = {
        "names": list(model.get("names", [f"theta.{i + 1}" for i in range(size)])),
        "periodic": list(model.get("periodic", [])),
        "derived": list(model.get("derived", [])),
    }
    if "initial" in model:
        about["initial"] = [float(value) for value in model["initial"]]
    if "bounds" in model:
        about["lower"] = [-math.inf if low is None else float(low) for low, _ in model["bounds"]]
        about["upper"] = [math.inf if high is None else float(high) for _, high in model["bounds"]]
    return about


def main() -> int:
    """Load the file, and describe it or answer points."""
    path, argument, *describing = sys.argv[1:]
    # What the model prints goes to standard error.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    sys.path[0] = os.path.dirname(path)
    sys.argv = [path, argument] if argument else [path]
    try:
        model = runpy.run_path(path, run_name="vbam_model")
        about = describe(model)
    except Exception as error:
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == path]
        where = f"line {lines[-1]}: {type(error).__name__}: " if lines else ""
        print(f"{where}{error}", file=answers if describing else sys.stderr, flush=True)
        return 1
    if describing:
        print(json.dumps(about), file=answers, flush=True)
        return 0
    try:
        from numpy import array as vector
    except ImportError:
        vector = list  # type: ignore[assignment]
    for line in sys.stdin:
        result = function_of(model)(vector([float(word) for word in line.split()]))
        check_shape(result)
        print(*flat(result), file=answers, flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
