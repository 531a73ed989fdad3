import concurrent.futures

import numpy as np
import pandas as pd
import pytest
import vbam
from scipy import stats

T = np.linspace(0, 1, 12)
DESIGN = np.stack([np.ones(12), T, T**2], axis=1)
Y = DESIGN @ [1.0, -2.0, 0.5] + 0.1 * np.random.default_rng(0).standard_normal(12)
PRIORS = {"level": stats.norm(0, 2), "shape": stats.norm(np.zeros(2), 2)}


def simulate(x):
    return DESIGN @ x


def assert_exact(run, covariance=None, y=Y):
    """Compare with the closed form of the linear model."""
    precision = np.linalg.inv(0.01 * np.eye(12) if covariance is None else covariance)
    spread = np.linalg.inv(DESIGN.T @ precision @ DESIGN + np.eye(3) / 4)
    mean, sd = spread @ DESIGN.T @ precision @ y, np.sqrt(np.diag(spread))
    assert run.converged
    for i, name in enumerate(run.names[:3]):
        assert abs(run[name].mean() - mean[i]) < 5 * run.summary[name]["mcse_mean"]
        assert run[name].std() == pytest.approx(sd[i], rel=5 / np.sqrt(2 * 1000))


def test_a_calibration_goes_from_arrays_to_arviz_and_plots(tmp_path):
    import arviz
    import matplotlib

    matplotlib.use("agg")
    run = vbam.calibrate(simulate, Y, priors=PRIORS, sd=0.1, seed=1, out=tmp_path)

    assert_exact(run)
    assert run.evaluations < 3500
    assert run.misfit is None
    assert run["shape"].shape == (*run.draws.shape[:2], 2)
    np.testing.assert_allclose(run.predictions, run.draws @ DESIGN.T, atol=1e-9)
    np.testing.assert_array_equal(vbam.load(tmp_path).predictions, run.predictions)
    data = run.to_arviz()
    expected = stats.norm(run.predictions, 0.1).logpdf(Y)
    np.testing.assert_allclose(data["log_likelihood"]["y"], expected, atol=1e-9)
    loo = arviz.loo(data)
    assert 1 < (loo.p_loo if hasattr(loo, "p_loo") else loo.p) < 6
    (arviz.plot_ppc if hasattr(arviz, "plot_ppc") else arviz.plot_ppc_dist)(data)
    assert len(run.plot_fit().axes) == 2
    assert len(run.plot_priors().axes) == 3

    longer = vbam.resume(tmp_path, simulate, target_ess=2500)
    assert_exact(longer)
    np.testing.assert_allclose(longer.predictions, longer.draws @ DESIGN.T, atol=1e-9)


def test_a_table_has_series_forecasts_and_derived_quantities():
    table = pd.DataFrame({"t": T, "series": ["a", "b"] * 6, "value": np.where(T < 1, Y, np.nan)})
    with concurrent.futures.ThreadPoolExecutor(3) as pool:
        run = vbam.calibrate(
            lambda x: (list(simulate(x)), {"total": x.sum()}), table, PRIORS, pool=pool, seed=1
        )

    assert run.converged
    assert run.names[3:] == ["sigma.a", "sigma.b"]
    np.testing.assert_allclose(run["total"], run.draws[..., :3].sum(-1))
    last = pd.DataFrame(run.fit).iloc[-1]
    assert last.predictive_q5 < last.fitted_q5 < last.fitted < last.fitted_q95
    assert last.predictive_q5 < -0.5 < last.predictive_q95


def test_a_series_without_values_has_no_band_if_its_dispersion_is_unknown():
    table = pd.DataFrame({"series": ["a"] * 5 + ["b"], "value": [3, 9, 4, 7, 5, np.nan]})
    run = vbam.calibrate(
        lambda x: [x[0]] * 6, table, {"rate": "uniform(1, 20)"}, noise="negative-binomial", seed=1
    )

    assert list(pd.DataFrame(run.fit).predictive_q95.isna()) == [False] * 5 + [True]


def test_bounds_beside_a_table_of_priors_are_refused():
    priors = pd.DataFrame({"name": ["a"], "prior": ["normal(0, 1)"]})
    with pytest.raises(ValueError, match="as columns"):
        vbam.calibrate(lambda x: x, [1.0], priors, sd=1, bounds={"a": (0, 1)})


def test_with_unknown_noise_a_failure_far_out_is_harmless_and_one_within_is_raised():
    def failing(limit):
        def model(x):
            if abs(x[0] - 1) > limit:
                raise ArithmeticError("stiff")
            return simulate(x)

        return vbam.calibrate(model, Y, PRIORS, noise="student-t", initial={"level": 1}, seed=1)

    with pytest.warns(vbam.SamplingWarning, match="do not touch the posterior"):
        assert failing(3).converged
    with pytest.raises(ArithmeticError, match="stiff"):
        failing(0.05)


def test_a_likelihood_of_the_users_covers_correlated_errors():
    def covariance(length):
        return 0.01 * np.exp(-abs(T[:, None] - T) / length)

    precision = np.linalg.inv(covariance(0.2))

    def log_likelihood(predictions, observed, length):
        assert length == 0.2
        return -(predictions - observed) @ precision @ (predictions - observed) / 2

    run = vbam.calibrate(
        simulate,
        Y,
        {"length": 0.2, **PRIORS},
        log_likelihood=log_likelihood,
        likelihood_parameters=["length"],
        seed=1,
    )

    assert_exact(run, covariance(0.2))


def test_neither_a_wrong_jacobian_nor_a_wrong_coarse_model_biases_the_draws():
    with pytest.warns(vbam.SamplingWarning, match="Jacobian is wrong.*by shape.1"):
        run = vbam.calibrate(
            lambda rows: rows @ DESIGN.T,
            Y,
            PRIORS,
            sd=0.1,
            jacobian=lambda x: DESIGN * [1, -1, 1],
            coarse=lambda rows: np.tanh(rows @ DESIGN.T) + 0.3,
            vectorize=True,
            seed=1,
        )

    assert_exact(run)


def test_a_gradient_is_of_the_function_without_its_priors():
    def run(**more):
        return vbam.sample(
            lambda x: -((simulate(x) - Y) ** 2).sum() / 0.02, priors=PRIORS, seed=1, **more
        )

    quick = run(gradient=lambda x: (Y - simulate(x)) @ DESIGN / 0.01)

    assert_exact(quick)
    assert not quick.warnings


@pytest.mark.filterwarnings("ignore::vbam.ConvergenceWarning")
@pytest.mark.parametrize(
    "prior",
    [
        stats.lognorm(0.4, 1, 2),
        stats.halfnorm(scale=3),
        stats.truncnorm(-1, 2, 5, 0.5),
        stats.beta(2, 3, loc=-1, scale=4),
        stats.invgamma(3, scale=2),
        stats.t(4, 1e-7, 2e-8),
    ],
)
def test_scipys_priors_keep_their_density(prior):
    run = vbam.calibrate(lambda x: [0], [0], {"a": prior}, sd=1, steps=50, seed=1)

    expected = prior.logpdf(run["a"]) + stats.norm.logpdf(0)
    np.testing.assert_allclose(run.log_density, expected, rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"simulate": lambda x: simulate(x)[:10]}, "row 11 has none"),
        ({"observations": [1, 0] * 6, "noise": "lognormal"}, "^observations, row 2.*positive"),
        ({"observations": [1, 2.5] * 6, "noise": "poisson", "sd": None}, "row 2.*count"),
        ({"priors": {"a": "normal(0, 1)", "b": "gauss(0, 1)"}}, "^priors, row 2.*'gauss'"),
        ({"priors": {"a": stats.vonmises(2)}}, "does not take a vonmises"),
        ({"sd": [1, 2]}, "sd has 2 entries"),
    ],
)
def test_bad_input_is_named(changes, message):
    arguments = {"simulate": simulate, "observations": Y, "priors": PRIORS, "sd": 0.1, **changes}
    with pytest.raises(ValueError, match=message):
        vbam.calibrate(**arguments)


MATRIX = Y.reshape(6, 2)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"simulate": lambda x: simulate(x).reshape(2, 6), "observations": MATRIX},
            r"\(2, 6\).*\(6, 2\)",
        ),
        ({"observations": MATRIX}, r"\(12,\).*\(6, 2\)"),
        ({"simulate": lambda x: simulate(x).reshape(2, 6)}, r"\(2, 6\).*\(12,\)"),
        ({"simulate": lambda rows: DESIGN @ rows.T, "vectorize": True}, r"shape \(12, 1\)"),
        ({"observations": MATRIX, "sd": np.ones((2, 6))}, r"sd has shape \(2, 6\)"),
        ({"observations": pd.Series(Y), "sd": pd.Series(T + 1)[::-1]}, "index of sd"),
        ({"observations": {"value": pd.Series(Y), "t": pd.Series(T)[::-1]}, "sd": 1}, "column 't'"),
        (
            {"simulate": lambda x: pd.Series(simulate(x))[::-1], "observations": pd.Series(Y)},
            "index of the predictions",
        ),
        ({"likelihood_parameters": ["level"]}, "needs log_likelihood"),
    ],
)
def test_values_that_could_be_paired_wrongly_are_refused(changes, message):
    test_bad_input_is_named(changes, message)


def test_predictions_may_have_the_shape_of_a_matrix_of_observations():
    assert_exact(
        vbam.calibrate(lambda x: simulate(x).reshape(6, 2), MATRIX, PRIORS, sd=[0.1, 0.1], seed=1)
    )


def test_none_keeps_its_row():
    table = {"value": [None, *Y[1:-1], None], "sd": [None, *[0.1] * 10, None]}
    run = vbam.calibrate(simulate, table, PRIORS, seed=1, target_ess=100)

    np.testing.assert_array_equal(run.fit["value"], [np.nan, *Y[1:-1], np.nan])


@pytest.mark.parametrize(
    ("parameters", "name"),
    [({"scale": 0.1}, "scale"), ([stats.uniform(0.1, 1e-6)], "likelihood_1")],
)
def test_likelihood_parameters_may_be_priors(parameters, name):
    def log_likelihood(predictions, observed, scale):
        return -(((predictions - observed) / scale) ** 2) / 2

    run = vbam.calibrate(
        simulate, Y, PRIORS, log_likelihood=log_likelihood, likelihood_parameters=parameters, seed=1
    )

    assert run.names[3:] == [name]
    assert_exact(run)


def test_a_custom_likelihood_claims_no_check_and_no_band(tmp_path):
    import matplotlib

    matplotlib.use("agg")
    run = vbam.calibrate(
        simulate, Y, PRIORS, log_likelihood=lambda mu, y: -((mu - y) ** 2), seed=1, out="run"
    )

    report = (tmp_path / "run/report.html").read_text(encoding="utf-8")
    assert "did not run" in report
    assert "pass every check" not in report
    legend = run.plot_fit().axes[0].get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["fitted, 90%", "observed"]


def test_dollars_in_the_x_heading_are_text():
    import matplotlib

    matplotlib.use("agg")
    table = {"price_$_per_$1000": T, "value": Y}
    figure = vbam.calibrate(simulate, table, PRIORS, sd=0.1, seed=1, target_ess=100).plot_fit()

    figure.canvas.draw()
    assert figure.axes[0].get_xlabel() == r"price_\$_per_\$1000"


def test_resume_refuses_other_priors():
    vbam.calibrate(simulate, Y, PRIORS, sd=0.1, seed=1, target_ess=100, out="run")
    with pytest.raises(ValueError, match="reuse='run'"):
        vbam.resume("run", simulate, priors={**PRIORS, "level": stats.norm(5, 1)})
