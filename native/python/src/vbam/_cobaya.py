"""A sampler for cobaya: `sampler: {vbam: }`. Its chains are cobaya's own, beside vbam's folder."""

import multiprocessing
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

import numpy as np
from cobaya import mpi
from cobaya.collection import SampleCollection
from cobaya.sampler import Sampler

from ._engine import Floats
from ._parameters import PRIOR_DRAWS
from ._run import Run
from ._sample import resume, sample

#: The options of cobaya's mcmc that tune what vbam tunes itself. They are taken and ignored.
UNUSED = """burn_in max_tries covmat covmat_params proposal_scale output_every learn_every
    learn_proposal learn_proposal_Rminus1_max learn_proposal_Rminus1_max_early
    learn_proposal_Rminus1_min max_samples Rminus1_stop Rminus1_cl_stop Rminus1_cl_level
    Rminus1_single_split measure_speeds oversample_power oversample_thin drag blocking"""

#: What a resumed run may change.
LIMITS = ("target_ess", "max_evaluations", "max_time", "evidence")

#: The model of the run under way. Forked workers and other ranks have their own, so it is not sent.
_model: Any = None


def _log_posterior(x: Floats) -> Any:
    """Every term is kept as a derived quantity, since cobaya's chains have them all."""
    result = _model.logposterior(x)
    if result.logpost == -np.inf:
        return -np.inf
    return result.logpost, [*result.logpriors, *result.loglikes, *result.derived]


def _seed_of(seed: Any) -> int | None:
    """cobaya takes whatever NumPy's SeedSequence does. The engine takes 63 bits."""
    if seed is None or (isinstance(seed, (int, np.integer)) and seed < 2**63):
        return None if seed is None else int(seed)
    return int(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]) >> 1


class _Ranks:
    """A pool of cobaya's MPI processes, each of which evaluates one point in a round."""

    size = property(lambda self: mpi.size())

    def map(self, function: Callable[[Floats], Any], points: list[Floats] | None) -> list[Any]:
        order = mpi.share((function, points))
        return self.answer(*order) if order[1] is not None else []

    def answer(self, function: Callable[[Floats], Any], points: list[Floats]) -> list[Any]:
        results = mpi.gather(function(points[mpi.rank()]) if mpi.rank() < len(points) else None)
        return list(results[: len(points)]) if results else []

    def serve(self) -> None:
        while (order := mpi.share(None))[1] is not None:
            self.answer(*order)


class Vbam(Sampler):  # type: ignore[misc]
    """Options: seed, workers (processes), those of LIMITS, and `options` for any other of vbam."""

    supports_periodic_params = True
    sampler_type = "mcmc"
    _at_resume_prefer_new: ClassVar[list[str]] = [
        *Sampler._at_resume_prefer_new,
        *LIMITS,
        *UNUSED.split(),
        "workers",
    ]

    @classmethod
    def get_class_options(cls, input_options: Any = None) -> dict[str, Any]:
        return dict.fromkeys(["seed", "workers", "options", *LIMITS, *UNUSED.split()])

    @classmethod
    def output_files_regexps(cls, output: Any, info: Any = None, minimal: bool = False) -> Any:
        folder = re.compile(re.escape(output.prefix + ".vbam") + "$")
        return [(output.collection_regexp(name=None), None), (folder, None)]

    def initialize(self) -> None:
        self.result: Run | None = None
        self.collections: list[Any] = []
        ignored = [name for name in UNUSED.split() if getattr(self, name) is not None]
        if ignored:
            self.mpi_warning("vbam tunes and stops itself, and ignores %s.", ", ".join(ignored))

    @contextmanager
    def _pool(self) -> Iterator[Any]:
        if mpi.more_than_one_process():
            try:
                yield _Ranks()
            finally:
                _Ranks().map(_log_posterior, None)
        elif self.workers:
            with multiprocessing.get_context("fork").Pool(self.workers) as pool:
                yield pool
        else:
            yield None

    def run(self) -> None:
        global _model
        _model = self.model
        if not mpi.is_main_process():
            _Ranks().serve()
            return
        folder = (
            os.path.join(self.output.folder, self.output.prefix + ".vbam") if self.output else None
        )
        limits = {name: getattr(self, name) for name in LIMITS}
        with self._pool() as pool:
            if folder and self.output.is_resuming() and os.path.exists(f"{folder}/checkpoint.bin"):
                run = resume(folder, _log_posterior, pool=pool, **limits)
            else:
                run = sample(_log_posterior, pool=pool, out=folder, **{**self._start(), **limits})
        self.result = run
        self.converged = run.converged
        self._collect(run)
        self.log.info("%s", "\n".join([*run._facts["findings"], run.message]))

    def _start(self) -> dict[str, Any]:
        prior, parameters = self.model.prior, self.model.parameterization
        names = list(parameters.sampled_params())
        point, _ = self.model.get_valid_point(1000 * len(names), random_state=self._rng)
        derived = [
            *(f"logprior__{name}" for name in prior),
            *(f"loglike__{name}" for name in self.model.likelihood),
            *parameters.derived_params(),
        ]
        # Its external priors only weight the draws, which serve as places to search.
        draws = prior.sample(PRIOR_DRAWS, ignore_external=True, random_state=self._rng)
        return {
            "initial": point,
            "names": names,
            "derived": derived,
            "bounds": [pdf.support() for pdf in prior.pdf],
            "periodic": [names[i] for i in getattr(prior, "_periodic_bounds", [])] or None,
            "prior_draws": draws,
            "seed": _seed_of(self.seed),
            "overwrite": bool(self.output) or None,
            **(self.options or {}),
        }

    def _collect(self, run: Run) -> None:
        """Write the draws as cobaya's chains, in place of those of an earlier sitting."""
        priors, likelihoods = len(list(self.model.prior)), len(self.model.likelihood)
        terms = np.dstack(list(run.derived.values()))
        for number, (points, rows) in enumerate(zip(run.draws, terms, strict=True), 1):
            chain = SampleCollection(self.model, self.output, name=str(number), sample_type="mcmc")
            moves = np.flatnonzero(np.diff(points, axis=0, prepend=np.nan).any(axis=1))
            for at, weight in zip(moves, np.diff(moves, append=len(points)), strict=True):
                logpriors, loglikes, derived = np.split(rows[at], [priors, priors + likelihoods])
                chain.add(
                    points[at],
                    logpriors=logpriors,
                    loglikes=loglikes,
                    derived=derived,
                    weight=int(weight),
                )
            chain.out_update()
            self.collections.append(chain)

    def samples(self, combined: bool = True, to_getdist: bool = False, **_: Any) -> Any:
        """Return all chains together. They hold no burn-in, so none is skipped."""
        if not self.collections:
            return None
        first, *others = self.collections
        if to_getdist:
            return first.to_getdist(combine_with=others)
        together = first.copy()
        for chain in others:
            together._append(chain)
        return together

    def products(self, **keywords: Any) -> dict[str, Any]:
        """Return the sample, and vbam's own result as "run"."""
        return {"sample": self.samples(**keywords), "run": self.result}
