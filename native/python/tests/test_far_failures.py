"""A function that fails or hangs only far from the posterior."""

import multiprocessing
import time
from contextlib import nullcontext

import numpy as np
import pytest
import vbam


def raises(x):
    if np.max(np.abs(x)) > 12:
        raise FloatingPointError("diverged")
    return -np.sum(x * x, axis=-1) / 2


def hangs(wait):
    def density(x):
        # Only the search's furthest step along one axis comes here.
        while x[0] > 60 and abs(x[1]) < 1:
            wait()
        return -x @ x / 2

    return density


@pytest.mark.parametrize("how", ["alone", "pool", "vectorize"])
def test_an_exception_far_out_costs_only_its_point(how, assert_normal):
    pools = multiprocessing.Pool(2) if how == "pool" else nullcontext()
    with pools as pool, pytest.warns(vbam.SamplingWarning, match="do not touch the posterior"):
        run = vbam.sample(
            raises, [1, 1], names=["a", "b"], pool=pool, vectorize=how == "vectorize", seed=1
        )
    assert run.converged
    assert_normal(run, "a", 0, 1)


@pytest.mark.parametrize(
    ("wait", "pooled"), [(lambda: None, False), (lambda: time.sleep(1000), True)]
)
def test_a_call_that_hangs_far_out_is_given_up(wait, pooled, assert_normal):
    pools = multiprocessing.Pool(2) if pooled else nullcontext()
    with pools as pool, pytest.warns(vbam.SamplingWarning, match="took too long"):
        run = vbam.sample(hangs(wait), [1, 1], names=["a", "b"], pool=pool, out="run", seed=1)
    assert run.converged
    assert_normal(run, "a", 0, 1)
    table = np.load("run/evaluations-0.npy")
    assert min(table[table[:, -1] == 3, 1]) > 60
