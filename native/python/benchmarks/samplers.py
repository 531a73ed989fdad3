"""Each sampler of the comparison, called as its own manual suggests."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from problems import Floats, Problem

WORKERS = 16
ESS = 1000
STANDARD_NORMAL = {"dist": "norm", "loc": 0, "scale": 1}


@dataclass
class Found:
    """What a sampler returns.

    Attributes:
        converged: Whether it says so itself; None if it has no such rule.
        at_once: For one that is called a point at a time here, how many it could take at best.
    """

    draws: Floats
    weights: Floats | None = None
    converged: bool | None = True
    at_once: int = 1


def vbam_density(problem: Problem, seed: int, budget: int | None) -> Found:
    import vbam

    run = vbam.sample(problem.likelihood, priors=problem.priors, **_options(seed, budget))
    return Found(run.flat, converged=run.converged or run.status == "approximate")


def vbam_calibrate(problem: Problem, seed: int, budget: int | None) -> Found:
    import vbam

    priors = {f"x{i}": prior for i, prior in enumerate(problem.priors)}
    options = _options(seed, budget)
    run = vbam.calibrate(problem.model, problem.observed, priors, sd=problem.noise, **options)
    return Found(run.flat, converged=run.converged or run.status == "approximate")


def _options(seed: int, budget: int | None) -> dict[str, Any]:
    options = {"vectorize": True, "workers": WORKERS, "threads": 1, "seed": seed}
    return options | ({"approximate": True, "max_evaluations": budget} if budget else {})


def emcee(problem: Problem, seed: int, budget: int | None) -> Found:
    from emcee import EnsembleSampler

    sampler = EnsembleSampler(2 * WORKERS, problem.dimension, problem.density, vectorize=True)
    state = problem.quantile(np.random.uniform(size=(2 * WORKERS, problem.dimension)))
    while True:
        state = sampler.run_mcmc(state, max(50, sampler.iteration // 5), thin_by=10)
        longest = sampler.get_autocorr_time(tol=0).max()
        converged = bool(sampler.iteration > 50 * longest)
        if converged or sampler.iteration > 10_000:
            burn = int(min(5 * longest, sampler.iteration / 2))
            return Found(sampler.get_chain(discard=burn, flat=True), converged=converged)


def cobaya(problem: Problem, seed: int, budget: int | None) -> Found:
    from cobaya.run import run

    names = [f"x{i}" for i in range(problem.dimension)]

    def likelihood(**x: float) -> float:
        return float(problem.likelihood(np.array([[x[name] for name in names]]))[0])

    info: Any = {
        "likelihood": {"model": {"external": likelihood, "input_params": names}},
        "params": {
            name: {
                "prior": {"min": 0, "max": width} if width else STANDARD_NORMAL,
                "proposal": (width or 2) / 20,
            }
            for name, width in zip(names, problem.widths, strict=True)
        },
        "sampler": {"mcmc": {"seed": seed, "max_tries": np.inf, "max_samples": 200_000}},
    }
    sampler: Any = run(info, debug=50)[1]
    sample = sampler.samples(skip_samples=0.3)
    return Found(sample[names].to_numpy(), sample["weight"].to_numpy(), sampler.converged, WORKERS)


def dynesty(problem: Problem, seed: int, budget: int | None) -> Found:
    from dynesty import NestedSampler

    sampler = NestedSampler(
        lambda x: problem.likelihood(x[None])[0],
        problem.quantile,
        problem.dimension,
        nlive=250,
        bootstrap=0,
        rstate=np.random.default_rng(seed),
    )
    sampler.run_nested(print_progress=False)
    return Found(sampler.results.samples, sampler.results.importance_weights(), at_once=WORKERS)


def nautilus(problem: Problem, seed: int, budget: int | None) -> Found:
    from nautilus import Sampler

    sampler = Sampler(
        problem.quantile,
        problem.likelihood,
        problem.dimension,
        n_live=500,
        n_batch=6 * WORKERS,
        vectorized=True,
        seed=seed,
    )
    sampler.run(n_eff=ESS, discard_exploration=True)
    draws, log_weights, _ = sampler.posterior()
    return Found(draws, np.exp(log_weights))


def pocomc(problem: Problem, seed: int, budget: int | None) -> Found:
    from pocomc import Prior, Sampler

    sampler = Sampler(
        Prior(problem.priors),
        problem.likelihood,
        n_effective=256,
        n_active=128,
        vectorize=True,
        random_state=seed,
    )
    sampler.run(n_total=ESS, n_evidence=0, progress=False)
    draws, weights, *_ = sampler.posterior()
    return Found(draws, weights)


def pyvbmc(problem: Problem, seed: int, budget: int | None) -> Found:
    from pyvbmc import VBMC

    points = [problem.quantile(share)[None] for share in (0.5, 0, 1, 0.16, 0.84)]
    options = {"max_fun_evals": budget, "display": "off", "vectorized_target": True}
    posterior, results = VBMC(problem.density, *points, options=options, seed=seed).optimize()
    return Found(posterior.sample(20_000)[0], converged=bool(results["success_flag"]))


def gpry(problem: Problem, seed: int, budget: int | None) -> Found:
    from gpry import Runner

    def between(share: float) -> Floats:
        return np.column_stack([problem.quantile(share), problem.quantile(1 - share)])

    runner = Runner(
        lambda x: float(problem.density(np.array([x]))[0]),
        between(1e-6),
        ref_bounds=between(0.16),
        options={"max_total": budget, "max_initial": budget},
        seed=seed,
        mc={"mcmc": {"Rminus1_stop": 0.02}},
        gp_acquisition="BatchOptimizer",
        convergence_criterion="CorrectCounter",
        plots=False,
        verbose=0,
    )
    runner.run()
    if runner.last_mc_samples() is None:
        runner.generate_mc_sample()
    sample = runner.last_mc_samples()
    return Found(sample["X"], sample["w"], bool(runner.has_converged), problem.dimension)


def ensemble_smoother(problem: Problem, seed: int, budget: int | None) -> Found:
    """ES-MDA, with the budget shared between five assimilations."""
    from iterative_ensemble_smoother import ESMDA

    assert problem.observed is not None and budget is not None
    variances = np.full(len(problem.observed), problem.noise**2)
    smoother = ESMDA(variances, problem.observed, alpha=5, seed=seed)
    members = np.random.normal(size=(problem.dimension, budget // 5))
    for _ in range(smoother.num_assimilations()):
        smoother.prepare_assimilation(Y=problem.model(members.T).T)
        members = smoother.assimilate_batch(X=members)
    return Found(members.T, converged=None)


def laplace(problem: Problem, seed: int, budget: int | None) -> Found:
    """Least squares from the priors' means, and the Gaussian that its last Jacobian gives."""
    from scipy.optimize import least_squares

    def residuals(x: Floats) -> Floats:
        return np.concatenate([(problem.model(x[None])[0] - problem.observed) / problem.noise, x])

    fit = least_squares(residuals, np.zeros(problem.dimension), ftol=1e-4)
    draws = np.random.multivariate_normal(fit.x, np.linalg.inv(fit.jac.T @ fit.jac), 100_000)
    return Found(draws, converged=None, at_once=min(WORKERS, problem.dimension))
