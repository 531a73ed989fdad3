"""Runs vbam and its peers on the same posteriors. docs/benchmarks.md gives the method."""

import argparse
import json
import math
import multiprocessing
import os
import re
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from pathlib import Path

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
import results
import samplers
from problems import PROBLEMS, Floats, Problem
from results import Case, Trial

SAMPLERS: dict[str, Callable[[Problem, int, int | None], samplers.Found]] = {
    "vbam": samplers.vbam_density,
    "vbam calibrate": samplers.vbam_calibrate,
    "emcee": samplers.emcee,
    "cobaya": samplers.cobaya,
    "dynesty": samplers.dynesty,
    "nautilus": samplers.nautilus,
    "pocoMC": samplers.pocomc,
    "PyVBMC": samplers.pyvbmc,
    "GPry": samplers.gpry,
    "ES-MDA": samplers.ensemble_smoother,
    "Laplace": samplers.laplace,
}

#: These end by a rule of their own, which does not look at the budget.
SELF_ENDING = ("PyVBMC", "GPry")


def cases() -> Iterator[Case]:
    """Smaller budgets come first, as a run that ends within one serves for the larger ones too."""
    for target in ("growth", "epidemic", "pairs", "mixture"):
        for sampler in ("vbam", "emcee", "cobaya", "dynesty", "nautilus", "pocoMC"):
            yield Case("exact", target, sampler, None)
    for target in ("monod", "logistic", "growth", "epidemic"):
        for sampler in ("vbam", *SELF_ENDING):
            yield from (Case("small", target, sampler, budget) for budget in (100, 250, 500))
    for target, budgets in (("epidemic", (100, 250, 500, 2500)), ("rod", (2500,))):
        yield Case("simulator", target, "vbam calibrate", None)
        for sampler in ("vbam calibrate", "ES-MDA"):
            yield from (Case("simulator", target, sampler, budget) for budget in budgets)
        yield Case("simulator", target, "Laplace", None)


@cache
def problem_of(target: str) -> Problem:
    return PROBLEMS[target]()


def run(case: Case, problem: Problem, seed: int) -> Trial:
    batches: list[int] = []

    def counted(x: Floats) -> Floats:
        batches.append(len(x))
        return problem.model(x)

    np.random.seed(seed)
    warnings.simplefilter("ignore")
    try:
        found = SAMPLERS[case.sampler](replace(problem, model=counted), seed, case.budget)
    except Exception as error:
        return Trial(case, seed, sum(batches), math.inf, math.inf, False, repr(error))
    rounds = sum(math.ceil(size / samplers.WORKERS) for size in batches) / found.at_once
    error_found = problem.error(found.draws, found.weights) if len(found.draws) else math.inf
    return Trial(case, seed, sum(batches), rounds, error_found, found.converged)


def run_named(case: Case, seed: int) -> Trial:
    return run(case, problem_of(case.target), seed)


def run_apart(case: Case, seed: int) -> Trial:
    """Run in a process of its own, since samplers change global state."""
    problem_of(case.target)
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as process:
        return process.submit(run_named, case, seed).result()


def ended_sooner(case: Case, seed: int, done: list[Trial]) -> Trial | None:
    for trial in done if case.sampler in SELF_ENDING and case.budget else []:
        same = trial.seed == seed and trial.case._replace(budget=case.budget) == case
        if same and trial.converged and trial.evaluations <= (case.budget or 0):
            return trial._replace(case=case)
    return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=Path, default="peers.jsonl", help="runs to go on with")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument(
        "--only", default="", help="a pattern to find in KIND/TARGET/SAMPLER/BUDGET"
    )
    parser.add_argument("--plot", help="a file for the plot of error against evaluations")
    options = parser.parse_args()
    done = results.read(options.trials)
    for seed in range(1, options.seeds + 1):
        for case in cases():
            wanted = re.search(options.only, "/".join(map(str, case)))
            if wanted and not any(trial[:2] == (case, seed) for trial in done):
                done.append(ended_sooner(case, seed, done) or run_apart(case, seed))
                with options.trials.open("a") as file:
                    print(json.dumps(done[-1]), file=file)
    print(results.tables(list(cases()), done))
    if options.plot:
        results.plot(done, ("growth", "epidemic"), options.plot)


if __name__ == "__main__":
    main()
