"""Measures what crossing between Python and the engine costs."""

import statistics
import time
import timeit
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import vbam

ROUNDS = 5


def microseconds(density: Callable[[Any], Any], steps: int, **options: Any) -> float:
    """Return the time that each further evaluation of a longer run takes, less the density's."""
    taken = []
    for length in (steps, 4 * steps):
        began = time.perf_counter()
        run = vbam.sample(
            density, np.zeros(10), seed=1, warmup=500, steps=length, thin=length // 100, **options
        )
        taken.append((time.perf_counter() - began, run.evaluations))
    whole = (taken[1][0] - taken[0][0]) / (taken[1][1] - taken[0][1])
    x = np.zeros((options["chains"], 10) if options.get("vectorize") else 10)
    own = timeit.timeit(lambda: density(x), number=10_000) / 10_000 / (x.size // 10)
    return 1e6 * (whole - own)


def main() -> None:
    warnings.simplefilter("ignore", vbam.ConvergenceWarning)

    def one(x: Any) -> Any:
        return -0.5 * (x @ x)

    def many(x: Any) -> Any:
        return -0.5 * np.einsum("ij,ij->i", x, x)

    cases: dict[str, Callable[[], float]] = {
        "µs a point, with one chain": lambda: microseconds(one, 40_000, chains=1),
        "µs a point, with 4 chains": lambda: microseconds(one, 30_000),
        "µs a point in batches of 256": lambda: microseconds(
            many, 5000, chains=256, vectorize=True
        ),
        "s for a default run in two dimensions": lambda: timeit.timeit(
            lambda: vbam.sample(one, [0, 0], seed=1), number=1
        ),
    }
    rounds = [[measure() for measure in cases.values()] for _ in range(ROUNDS)]
    for name, figures in zip(cases, zip(*rounds, strict=True), strict=True):
        print(f"{statistics.median(figures):.3g} ({min(figures):.3g}-{max(figures):.3g}) {name}")


if __name__ == "__main__":
    main()
