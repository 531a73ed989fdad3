import json
import multiprocessing
import re
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import vbam
from scipy import stats
from vbam._parameters import text_of

SHORT = {"seed": 3, "warmup": 300, "steps": 1500}
JAVA = """
public class Model implements org.vbam.Target {
  public int dimension() { return 2; }
  public double logDensity(double[] x) {
    return -(x[0] * x[0] + (x[1] - x[0]) * (x[1] - x[0])) / 2;
  }
}"""


def normal(x):
    return -(x[0] * x[0] + (x[1] - x[0]) * (x[1] - x[0])) / 2


class OnlyMap:
    size = 3

    def map(self, function, points):
        return [function(point) for point in points]


def test_a_default_run_with_args_names_and_derived_quantities(assert_normal):
    calls = []

    def density(x, centre, *, width):
        calls.append(1)
        return -np.sum((x - centre) ** 2) / 2 / width**2, x.sum(), {"both": 2 * x}

    run = vbam.sample(density, [0, 0], args=([1, 5],), kwargs={"width": 2}, names="ab", seed=1)
    assert run.converged
    assert run.draws.shape == (4, run.log_density.shape[1], 2)
    assert_normal(run, "b", 5, 2)
    assert list(run.derived) == ["derived.1", "both.1", "both.2"]
    assert np.array_equal(run["both.2"], 2 * run["b"])
    assert run.evaluations == len(calls)
    assert "ess_bulk" in repr(run)


def test_java_pools_and_batches_give_the_same_draws(cli):
    Path("Model.java").write_text(JAVA)
    flags = [f"--{name}={value}" for name, value in SHORT.items()]
    cli("sample", "--target", "Model.java", "--out", "java", *flags)
    expected = vbam.load("java").draws
    assert np.array_equal(vbam.sample(normal, [0, 0], **SHORT).draws, expected)
    batched = vbam.sample(lambda x: normal(x.T), [0, 0], vectorize=True, **SHORT)
    assert np.array_equal(batched.draws, expected)
    assert np.array_equal(vbam.sample(normal, [0, 0], pool=OnlyMap(), **SHORT).draws, expected)
    for kind in (multiprocessing.Pool, ProcessPoolExecutor, ThreadPoolExecutor):
        with kind(3) as pool:
            pooled = vbam.sample(lambda x: normal(x), [0, 0], pool=pool, **SHORT)
        assert np.array_equal(pooled.draws, expected)


def test_priors_give_the_posterior_and_the_evidence(assert_normal):
    priors = {"mu": stats.norm(0, 2), "angle": stats.uniform(0, 1)}

    def likelihood(x):
        return stats.norm.logpdf(3, x[:, 0]) + np.log1p(np.cos(2 * np.pi * x[:, 1]))

    run = vbam.sample(
        likelihood, priors=priors, periodic=["angle"], evidence=True, vectorize=True, seed=1
    )
    assert_normal(run, "mu", 2.4, 0.8**0.5)
    assert run.log_evidence_error < 0.05
    assert abs(run.log_evidence - stats.norm.logpdf(3, 0, 5**0.5)) < 4.5 * run.log_evidence_error


def test_bounds_by_name_give_a_region_for_modes():
    run = vbam.sample(lambda x: -((abs(x[0]) - 8) ** 2), {"a": 7}, bounds={"a": (-20, 20)}, seed=1)
    assert sorted(round(mode.place[0]) for mode in run.modes) == [-8, 8]


def test_a_run_that_falls_short_warns_and_resumes():
    with pytest.warns(vbam.ConvergenceWarning, match=r"vbam.resume\(.*max_evaluations="):
        run = vbam.sample(
            normal, [0, 0], seed=1, max_evaluations=3000, target_ess=3000, out="a run é"
        )
    assert not run.converged
    run = vbam.resume("a run é", normal, max_evaluations=1e6)
    assert run.converged
    assert np.array_equal(vbam.load("a run é").draws, run.draws)
    assert Path("a run é/report.html").exists()
    assert run.corner("corner.pdf").read_bytes().startswith(b"%PDF")


def test_a_figure_and_a_table_for_a_paper():
    run = vbam.sample(normal, [0, 0], names=["a", "b_1"], seed=1, out="first")
    other = vbam.sample(normal, [0, 0], names=["b_1", "c"], seed=2, out="second")
    labels = {"b_1": r"$\beta$"}
    svg = run.corner("c.svg", labels=labels, truths={"b_1": np.float32(0)}, compare=other)
    assert all(text in svg.read_text() for text in (">β<", ">second<", "#009e73"))
    mean, sd = run["b_1"].mean(), run["b_1"].std()
    row = run.table("markdown", ["b_1"], labels=labels).splitlines()[-1].replace("−", "-")
    _, label, estimate, *_ = (cell.strip() for cell in row.split("|"))
    assert label == r"$\beta$"
    assert [float(x) for x in estimate.split("±")] == pytest.approx([mean, sd], abs=0.051 * sd)
    assert r"b\_1 & $" in run.table()
    with pytest.raises(ValueError, match="no parameter 'z'"):
        run.table(labels={"z": "z"})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"chians": 2}, "no option 'chians'"),
        ({"callback": print}, "no option 'callback'"),
        ({"seed": np.random.default_rng(1)}, "seed cannot be Generator"),
        ({"initial": normal}, "initial must be numbers"),
        ({"bounds": (0, 1)}, r"needs \(lower, upper\) for theta.1"),
        ({"bounds": normal}, "bounds must be a sequence or a dict"),
        ({"log_density": -1.5}, "must be a function"),
        ({"names": ["a"]}, "2 entries for 1"),
        ({"bounds": {"c": (0, 1)}}, "'c' is not a parameter"),
        ({"derived": ["s"]}, "derived has 1 names"),
        ({"workers": 2}, "needs a pool"),
        ({"vectorize": True, "log_density": lambda x: x}, "1 values for 1 points"),
        ({"log_density": lambda x: x}, "array of shape"),
    ],
)
def test_bad_input_names_its_cause(arguments, message):
    with pytest.raises(ValueError, match=message):
        vbam.sample(**{"log_density": normal, "initial": [0, 0], **arguments})


def test_the_options_are_those_of_the_manual():
    page = Path(__file__).parents[3].joinpath("docs/options.md").read_text()
    flags = [row.split("`")[1].split()[0] for row in page.splitlines() if row.startswith("| `--")]
    assert ["--" + name.replace("_", "-") for name in vbam.options()] == flags


def test_numbers_become_text_exactly():
    rows = np.random.default_rng(1).normal(size=(20, 5)) * 10.0 ** np.arange(-200, 300, 100)
    assert [json.loads(f"[{row}]") for row in text_of(rows).split(";")] == rows.tolist()


def test_the_bar_shows_the_evaluations(capsys):
    run = vbam.sample(normal, [0, 0], progress=True, **SHORT)
    assert f"{run.evaluations}/{run.evaluations}" in capsys.readouterr().err


def test_the_advice_for_resuming_works_as_printed():
    def likelihood(points, center):
        return -((points - center) ** 2).sum(axis=1) / 2

    args, priors = (3,), {"a": stats.norm(0, 2)}
    with pytest.warns(vbam.ConvergenceWarning):
        run = vbam.sample(
            likelihood,
            args=args,
            priors=priors,
            vectorize=True,
            seed=1,
            max_evaluations=900,
            out="run",
        )
    advice = re.search(r"vbam\.resume\(.*?\)", run.message)[0]

    names = {"vbam": vbam, "likelihood": likelihood, "args": args, "priors": priors}
    assert eval(advice, names).evaluations > run.evaluations
