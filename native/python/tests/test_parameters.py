import itertools

import numpy as np
import pandas as pd
import pytest
import vbam
from scipy import stats

SHORT = {"seed": 3, "warmup": 300, "steps": 1500}
DESCRIBED = {
    "initial": {"a": 1, "b": 30},
    "bounds": {"a": (-9, 9), "b": (20, 40)},
    "priors": {"a": stats.norm(1, 1), "b": stats.norm(30, 1)},
}
FORMS = {
    "list": lambda by_name: list(by_name.values()),
    "dict": dict,
    "reversed": lambda by_name: dict(reversed(by_name.items())),
}


@pytest.fixture
def sent(monkeypatch):
    """Returns the task that the arguments make, and starts no engine."""

    class Sent(Exception):
        pass

    def perform(task, answer):
        raise Sent(task)

    def task_of(**arguments):
        with pytest.raises(Sent) as raised:
            vbam.sample(lambda x: 0.0, **arguments)
        return raised.value.args[0]

    monkeypatch.setattr("vbam._engine.perform", perform)
    return task_of


@pytest.mark.parametrize("pair", list(itertools.combinations(DESCRIBED, 2)), ids="+".join)
@pytest.mark.parametrize("forms", list(itertools.product(FORMS, repeat=2)), ids="+".join)
def test_every_pair_of_arguments_has_one_order_or_is_refused(sent, pair, forms):
    given = {what: FORMS[form](DESCRIBED[what]) for what, form in zip(pair, forms, strict=True)}
    expected = sent(**{what: DESCRIBED[what] for what in pair})
    assert sent(names=["a", "b"], **given) == expected
    if set(forms) == {"dict", "reversed"}:
        with pytest.raises(ValueError, match=r"in the order .* in the order .*names=") as raised:
            sent(**given)
        assert all(what in str(raised.value) for what in pair)
    elif "reversed" in forms:
        assert sent(**given)["names"] == ["b", "a"]
    else:
        assert sent(**given)["options"] == expected["options"]
        assert sent(**given)["names"] == (["a", "b"] if "dict" in forms else ["theta.1", "theta.2"])


def test_what_has_no_order_of_its_own_gives_none(sent):
    assert sent(priors={"b": stats.norm(30)}, bounds=DESCRIBED["bounds"])["names"] == ["a", "b"]
    numbered = sent(initial=[1, 30], bounds={"theta.2": (20, 40), "theta.1": (-9, 9)})
    assert numbered["options"]["lower"] == "-9.0,20.0"
    series = sent(initial=pd.Series({"b": 30, "a": 1}), priors=DESCRIBED["priors"])
    assert series["options"]["initial"] == "1.0,30.0"
    with pytest.raises(ValueError, match="no order"):
        sent(names={"a", "b"})


def test_priors_and_derived_quantities_match_by_name_on_resume_too():
    def likelihood(x):
        extras = [("first", x[0]), ("second", x[1])]
        return -((x[0] - 1) ** 2) / 2, dict(extras if x[0] == 1 else extras[::-1])

    backwards = FORMS["reversed"](DESCRIBED["priors"])
    vbam.sample(likelihood, DESCRIBED["initial"], priors=DESCRIBED["priors"], out="run", **SHORT)
    run = vbam.resume("run", likelihood, priors=backwards, steps=2000)
    assert np.array_equal(run["first"], run["a"])
    assert run.flat.mean(axis=0) == pytest.approx([1, 30], abs=0.2)


def test_periodic_vector_multivariate_and_constant_priors(assert_normal):
    priors = {
        "angle": stats.vonmises(2, loc=3),
        "w": stats.norm([0, 5], [1, 2]),
        "c": 7,
        "v": stats.multivariate_normal([1, -1], [[1, 0.8], [0.8, 1]]),
    }

    def flat(x):
        return np.zeros(len(x)), {"cosine": np.cos(x[:, 0] - 3), "gap": x[:, 4] - x[:, 5]}

    given = {"priors": priors, "vectorize": True}
    vbam.sample(flat, out="run", seed=1, chains=16, **given)
    run = vbam.resume("run", flat, evidence=True, **given)
    assert run.names == ["angle", "w.1", "w.2", "c", "v.1", "v.2"]
    assert np.all(run["c"] == 7)
    assert np.all(abs(run["angle"] - 3) <= np.pi)
    assert abs(run["cosine"].mean() - 0.69777) < 4.5 * 0.41 / 1000**0.5  # I₁(2) / I₀(2)
    assert_normal(run, "w.2", 5, 2)
    assert_normal(run, "gap", 2, 0.4**0.5)
    assert abs(run.log_evidence) < 4.5 * run.log_evidence_error < 0.3


def test_the_other_arguments_take_a_vector_by_its_name(sent):
    priors = {"w": stats.Normal(mu=np.zeros(2), sigma=1), "c": 7}
    given = {"initial": {"w": [1, 2]}, "bounds": {"w": (0, 9)}, "periodic": ["w"]}
    task = sent(priors=priors, **given)
    assert task == sent(priors=list(priors.values()), names=["w", "c"], **given)
    assert task["names"] == ["w.1", "w.2", "c"]
    texts = [task["options"][name] for name in ("initial", "upper", "periodic")]
    assert texts == ["1.0,2.0,7.0", "9.0,9.0,7.0", "w.1,w.2"]
    assert sent(priors=stats.multivariate_t([0, 0]))["names"] == ["theta.1", "theta.2"]


@pytest.mark.parametrize(
    ("bounds", "expected", "periodic"),
    [(None, (-np.pi, np.pi), "a"), ((0, 2 * np.pi), (0, 2 * np.pi), "a"), ((2, 5), (2, 5), None)],
)
def test_bounds_choose_the_period_of_a_circular_prior(sent, bounds, expected, periodic):
    options = sent(priors={"a": stats.vonmises(2)}, bounds=[bounds])["options"]
    assert (float(options["lower"]), float(options["upper"])) == expected
    assert options.get("periodic") == periodic


@pytest.mark.parametrize(
    ("prior", "message"),
    [
        (stats.poisson(3), "poisson is discrete"),
        (stats.dirichlet([1, 1]), "dirichlet is not supported"),
        (stats.multivariate_normal([0, 0], np.ones((2, 2)), allow_singular=True), "singular"),
        (stats.gamma, "call gamma with its parameters"),
        (stats.norm(0, -1), "norm are not valid"),
        ((0, 1), "For a range"),
    ],
)
def test_a_prior_that_is_not_supported_is_named(prior, message):
    with pytest.raises(ValueError, match=rf"priors\['a'\]: .*{message}"):
        vbam.sample(lambda x: 0.0, priors={"a": prior})


@pytest.mark.parametrize("family", ["normal", "t"])
def test_a_multivariate_prior_may_have_very_different_scales(family, assert_normal):
    matrix = np.diag([1e-10, 1e10])
    if family == "normal":
        prior, factor = stats.multivariate_normal([0, 0], matrix, allow_singular=True), 1
    else:
        prior, factor = stats.multivariate_t([0, 0], matrix, df=50, allow_singular=True), 50 / 48
    run = vbam.sample(lambda x: 0.0, priors={"w": prior}, seed=1)

    assert_normal(run, "w.1", 0, 1e-5 * factor**0.5)
    assert_normal(run, "w.2", 0, 1e5 * factor**0.5)
