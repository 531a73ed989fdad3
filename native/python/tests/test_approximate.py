import math

import numpy as np
import pytest
import vbam


def normal(x):
    return -((x[0] - 3) ** 2 + (x[1] / 2) ** 2) / 2


def test_approximate_draws_say_so_and_go_on_to_exact_ones(assert_normal):
    run = vbam.sample(
        normal, {"a": 0, "b": 1}, seed=1, out="run", approximate=True, max_evaluations=500
    )
    assert (run.status, run.converged) == ("approximate", False)
    assert run.approximate_error <= 0.1
    assert run.evaluations < 300
    assert "Approximate draws" in repr(run)
    assert "approximate=False" in run.message
    assert vbam.load("run").approximate_error == run.approximate_error
    assert "approximate_error" in run.to_arviz()["posterior"].attrs
    assert_normal(run, "b", 0, 2)

    exact = vbam.resume("run", normal, approximate=False, max_evaluations=20_000)
    assert exact.converged
    assert math.isnan(exact.approximate_error)
    assert_normal(exact, "a", 3, 1)


def test_a_wrong_table_is_named_and_biases_nothing(assert_normal):
    points = np.random.default_rng(1).normal(size=(50, 2)) * 3
    np.savetxt("log.txt", [[*x, normal(x + 2)] for x in points])
    with pytest.warns(vbam.SamplingWarning, match="disagree with the model"):
        run = vbam.sample(normal, {"a": 0, "b": 1}, seed=1, reuse="log.txt")
    assert_normal(run, "a", 3, 1)
