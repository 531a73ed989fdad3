"""The posteriors of the comparison, with their answers."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special, stats

Floats = NDArray[np.float64]
Batch = Callable[[Floats], Floats]
DRAWS = 200_000
CASES = Path(__file__).resolve().parents[3] / "src/test/resources/cases"


@dataclass(frozen=True)
class Problem:
    """A posterior, and its means and sds.

    Attributes:
        model: Takes a point in each row. It gives log likelihoods, or predictions if there are
            observations. Only its calls count as evaluations.
        widths: Each prior is uniform between 0 and its width, or standard normal if that is 0.
    """

    model: Batch
    widths: Floats
    observed: Floats | None = None
    noise: float = 1.0
    means: Floats | None = None
    sds: Floats | None = None

    @property
    def dimension(self) -> int:
        return len(self.widths)

    @property
    def priors(self) -> list[Any]:
        return [stats.uniform(0, width) if width else stats.norm() for width in self.widths]

    def quantile(self, shares: Floats | float) -> Floats:
        """Turn numbers between 0 and 1 into quantiles of the priors."""
        return np.where(self.widths, self.widths * shares, special.ndtri(shares))

    def likelihood(self, x: Floats) -> Floats:
        if self.observed is None:
            return self.model(x)
        return np.asarray(normal(self.model(x), self.observed, self.noise).sum(axis=1))

    def density(self, x: Floats) -> Floats:
        """Return the log posterior. The model is not called outside the priors."""
        inside = np.all((self.widths == 0) | ((x > 0) & (x < self.widths)), axis=1)
        values = np.where(inside, -((x * (self.widths == 0)) ** 2).sum(axis=1) / 2, -np.inf)
        if inside.any():
            values[inside] += self.likelihood(x[inside])
        return values

    def error(self, draws: Floats, weights: Floats | None) -> float:
        """Return the worst error of a mean or an sd, as a share of the true sd."""
        assert self.means is not None and self.sds is not None
        means, sds = moments(draws, weights)
        return float(np.max(np.abs([means - self.means, sds - self.sds]) / self.sds))

    def answered(self, draws: Floats, weights: Floats | None = None) -> "Problem":
        means, sds = moments(draws, weights)
        return replace(self, means=means, sds=sds)


def moments(draws: Floats, weights: Floats | None) -> tuple[Floats, Floats]:
    means = np.average(draws, axis=0, weights=weights)
    return means, np.sqrt(np.average((draws - means) ** 2, axis=0, weights=weights))


def normal(x: Floats, mean: Floats | float, sd: Floats | float) -> Floats:
    return np.asarray(-(((x - mean) / sd) ** 2) / 2 - np.log(sd))


def by_importance(problem: Problem) -> Problem:
    """Find the answer by adaptive importance sampling, where the priors are standard normal."""

    def points(z: Floats) -> Floats:
        return np.where(problem.widths, problem.widths * special.ndtr(z), z)

    def density(z: Floats) -> Floats:
        values = problem.likelihood(points(z)) - (z * z).sum(axis=1) / 2
        return np.where(np.isnan(values), -np.inf, values)

    def loss(z: Floats) -> float:
        return float(-density(z[None])[0])

    def slope(z: Floats) -> Floats:
        return np.asarray(optimize.approx_fprime(z, loss, 1e-5))

    # The optimiser's own estimate of the curvature can be nearly singular.
    mean = optimize.minimize(loss, np.zeros(problem.dimension)).x
    shape = np.linalg.inv(optimize.approx_fprime(mean, slope, 1e-5))
    for seed, size in enumerate([DRAWS // 10] * 6 + [DRAWS, 5 * DRAWS]):
        proposal = stats.multivariate_t(mean, shape, df=5, seed=seed)
        draws = proposal.rvs(size)
        with np.errstate(all="ignore"):
            weights = special.softmax(density(draws) - proposal.logpdf(draws))
        # While a few draws have all the weight, they must not set the next proposal alone.
        capped = np.minimum(weights, np.sort(weights)[-100])
        mean, shape = np.average(draws, 0, capped), np.cov(draws.T, aweights=capped)
    if 1 / (weights @ weights) < 10_000:
        raise RuntimeError("Importance sampling is too rough for this posterior.")
    return problem.answered(points(draws), weights)


def monod() -> Problem:
    """The built-in target, with Berthouex and Brown's data."""
    substrate = np.array([28, 55, 83, 110, 138, 225, 375])
    growth = np.array([0.053, 0.060, 0.112, 0.105, 0.099, 0.122, 0.125])

    def curve(x: Floats) -> Floats:
        return np.asarray(x[:, :1] * substrate / (x[:, 1:] + substrate))

    return by_importance(Problem(curve, np.array([1.0, 1000]), growth, 0.0128))


def logistic() -> Problem:
    """Regression of 60 outcomes on two correlated features."""
    random = np.random.default_rng(1)
    features = random.normal(size=(60, 2)) @ [[1, 0.7], [0, 0.7]]
    design = 2.5 * np.column_stack([np.ones(60), features])
    signs = np.where(random.uniform(size=60) < special.expit(design @ [-0.2, 0.6, -0.3]), 1, -1)
    return by_importance(
        Problem(lambda x: special.log_expit(signs * (x @ design.T)).sum(axis=1), np.zeros(3))
    )


def growth() -> Problem:
    """A logistic curve with unknown noise, and log-normal priors."""
    t = np.linspace(0, 20, 25)
    y = 12 * special.expit(0.5 * (t - 9)) + 0.6 * np.random.default_rng(2).normal(size=25)

    def likelihood(x: Floats) -> Floats:
        top, rate, middle, sd = np.split([10, 0.4, 10, 1] * np.exp(x / 2), 4, axis=1)
        return np.asarray(normal(y, top * special.expit(rate * (t - middle)), sd).sum(axis=1))

    return by_importance(Problem(likelihood, np.zeros(4)))


def epidemic() -> Problem:
    """SEIR with a lockdown on day 25: the logarithms of the cases reported on 60 days."""

    def simulate(x: Floats) -> Floats:
        values = np.exp(x * [0.4, 0.3, 0.3, 1, 0.5, 0.5]) * [0.6, 0.25, 0.2, 1e-4, 0.3, 0.3]
        # For one point, plain numbers are twenty times as quick as arrays.
        maths: Any = math if len(x) == 1 else np
        columns = values[0].tolist() if len(x) == 1 else values.T
        contact, onset, recovery, exposed, reported, lockdown = columns
        healthy, ill, cases = 1 - exposed, 0.0, []
        for day in range(60):
            caught = -healthy * maths.expm1(-contact * (lockdown if day >= 25 else 1) * ill)
            fallen = -exposed * maths.expm1(-onset)
            healthy, exposed = healthy - caught, exposed + caught - fallen
            ill = ill * maths.exp(-recovery) + fallen
            cases.append(fallen)
        return np.atleast_2d(np.log(1e6 * reported * np.array(cases)).T)

    truth = simulate(np.array([[0.5, -0.3, 0.2, 0.4, -0.5, 0.3]]))[0]
    observed = truth + 0.15 * np.random.default_rng(3).normal(size=60)
    return by_importance(Problem(simulate, np.zeros(6), observed, 0.15))


def pairs() -> Problem:
    """Three of Rosenbrock's pairs, shifted into a box."""

    def likelihood(x: Floats) -> Floats:
        a, b = x[:, ::2] - 6, x[:, 1::2] - 5
        return np.asarray((normal(a, 1, 0.5**0.5) + normal(b, a**2, 0.05**0.5)).sum(axis=1))

    z = np.random.default_rng(0).normal(size=(DRAWS, 6))
    draws = 1 + 0.5**0.5 * z
    draws[:, 1::2] = draws[:, ::2] ** 2 + 0.05**0.5 * z[:, 1::2]
    return Problem(likelihood, np.tile([12.0, 30], 3)).answered(draws + np.tile([6, 5], 3))


def mixture() -> Problem:
    """Two Gaussians, ten sds apart in every parameter, with a third and two thirds of the mass."""

    def likelihood(x: Floats) -> Floats:
        small, large = normal(x, 5, 1).sum(axis=1), normal(x, 15, 1).sum(axis=1)
        return np.asarray(np.logaddexp(small, large + np.log(2)))

    sd = np.sqrt(1 + 100 * 2 / 9)
    return Problem(likelihood, np.full(6, 20.0), means=np.full(6, 35 / 3), sds=np.full(6, sd))


def rod() -> Problem:
    """The survey's sim-rod, with its observations. Its answer is from a long run of vbam."""
    k = np.arange(1, 101)
    basis = (
        np.sqrt(2) * np.cos(np.pi * np.outer(k, (np.arange(400) + 0.5) / 400)) / (1 + k[:, None])
    )

    def simulate(x: Floats) -> Floats:
        resistance = np.cumsum(np.exp(-x @ basis), axis=1)
        return np.asarray(resistance[:, 19:-1:20] / resistance[:, -1:])

    data = np.genfromtxt(CASES / "sim-rod/observations.csv", delimiter=",", names=True)
    answer = np.loadtxt(CASES / "sim-rod/answer.csv", delimiter=",", skiprows=1, usecols=(1, 2))
    return Problem(simulate, np.zeros(100), data["value"], data["sd"][0], *answer.T)


PROBLEMS = {
    make.__name__: make for make in (monod, logistic, growth, epidemic, pairs, mixture, rod)
}
