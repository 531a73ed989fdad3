import json
import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import arviz
import cobaya
import getdist
import numpy as np
import pytest
import vbam

MODEL = """
names = ["a", "b[1]"]
bounds = [(None, None), (-9, 30)]
derived = ["sum"]
def log_density(x):
    print("chatter")
    return -(x[0] ** 2 + (x[1] - 3) ** 2) / 2, x[0] + x[1]
"""

SERVER = """
import socket, sys, umbridge
from aiohttp import web

class Model(umbridge.Model):
    def get_input_sizes(self, config): return [1, 1]
    def get_output_sizes(self, config): return [1, 1]
    def supports_evaluate(self): return True
    def __call__(self, x, config):
        if int(abs(x[0][0]) * 1e6) % 100 == 1:
            raise RuntimeError("diverged")
        assert config["none"] is None and config["id"] == 10**20 + 1
        if x[0][0] < -4:
            return [[float("-inf")], [float("nan")]]
        return [[-(x[0][0] ** 2 + (x[1][0] - config["mean"]) ** 2) / 2], [x[0][0] + x[1][0]]]

# The package would listen on every interface.
run = web.run_app
web.run_app = lambda app, port: run(app, sock=socket.socket(fileno=int(sys.argv[1])), print=None)
umbridge.serve_models([Model("posterior")])
"""


def test_a_python_file_on_the_command_line_goes_to_getdist_and_arviz(cli, assert_normal):
    Path("my model.py").write_text(MODEL)
    cli("sample", "--target", "my model.py", "--seed", 1, "--out", "run")
    run = vbam.load("run")
    assert_normal(run, "b[1]", 3, 1)
    means = [run[name].mean() for name in ("a", "b[1]", "sum")]
    cli("export", "run", "--getdist", "chains/fit")
    assert "--overwrite" in cli("export", "run", "--getdist", "chains/fit", status=2).stderr
    for samples in (run.to_getdist(), getdist.loadMCSamples("./chains/fit", no_cache=True)):
        assert samples.getMeans() == pytest.approx(means)
        assert [name.isDerived for name in samples.paramNames.names] == [False, False, True]
        assert samples.getUpper(samples.paramNames.names[1].name) == 30
    ess = arviz.ess(run.to_arviz())["a"].item()
    assert ess == pytest.approx(run.summary["a"]["ess_bulk"], rel=0.02)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = 1", "no function log_density"),
        ("\n1 / 0", "line 2: ZeroDiv"),
        ("log_density = sum\ninitial = {'a': 1}", "initial must be a list"),
    ],
)
def test_a_bad_python_file_is_named(cli, text, message):
    Path("model.py").write_text(text)
    assert message in cli("sample", "--target", "model.py", status=2).stderr


def test_a_model_of_the_umbridge_package(cli, assert_normal):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        address = f"http://127.0.0.1:{listener.getsockname()[1]}"
        command = [sys.executable, "-c", SERVER, str(listener.fileno())]
        server = subprocess.Popen(command, pass_fds=[listener.fileno()], stderr=subprocess.DEVNULL)
    try:
        config = json.dumps({"mean": 4, "none": None, "id": 10**20 + 1})
        words = ["--target-arg", config, "--derived", "sum", "--seed", 1, "--out", "run"]
        assert "status 500" in cli("sample", "--target", address, *words, status=1).stderr
        cli("resume", "run", "--on-failure", "reject", "--workers", 2)
        short = ["--upper", "6,inf", "--warmup", 50, "--steps", 50, "--overwrite", "--no-search"]
        edge = ["edge", "--initial=-3.99,4", "--on-failure", "reject"]
        cli("sample", "--target", address, *words[:-1], *edge, *short)
    finally:
        server.kill()
        server.wait()
    assert_normal(vbam.load("run"), "sum", 4, 2**0.5)


FORWARD = """
import socket, sys, umbridge
from aiohttp import web
class Model(umbridge.Model):
    def get_input_sizes(self, config): return [1]
    def get_output_sizes(self, config): return [2, 1]
    def supports_evaluate(self): return True
    def __call__(self, x, config): return [[x[0][0], x[0][0]], [2 * x[0][0]]]
run = web.run_app
web.run_app = lambda app, port: run(app, sock=socket.socket(fileno=int(sys.argv[1])), print=None)
umbridge.serve_models([Model("forward")])
"""


def test_a_forward_model_of_the_umbridge_package(cli, assert_normal):
    Path("priors.csv").write_text("name,prior\nlevel,normal(0, 1)\n")
    Path("seen.csv").write_text("value,sd\n1,1\n2,1\n")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        address = f"http://127.0.0.1:{listener.getsockname()[1]}"
        command = [sys.executable, "-c", FORWARD, str(listener.fileno())]
        server = subprocess.Popen(command, pass_fds=[listener.fileno()], stderr=subprocess.DEVNULL)
    try:
        tables = ["--priors", "priors.csv", "--observations", "seen.csv", "--derived", "twice"]
        cli("sample", "--target", address, *tables, "--seed", 1, "--out", "run")
    finally:
        server.kill()
        server.wait()
    assert_normal(vbam.load("run"), "twice", 2, 2 / 3**0.5)


def test_the_slurm_script_saves_requeues_and_resumes():
    stand_ins = {"vbam": f'exec "{sys.executable}" -m vbam "$@"', "scontrol": 'echo "$@" >asked'}
    for name, text in stand_ins.items():
        Path(name).write_text(f"#!/bin/sh\n{text}\n")
        Path(name).chmod(0o755)
    Path("model.py").write_text(
        "import os, time\ndimension = 1\ndef log_density(x):\n"
        "    time.sleep(0 if os.path.exists('asked') else 0.02)\n    return -x[0] ** 2"
    )
    script = Path(__file__).parents[3] / "examples/slurm/job.sh"
    words = [script, "run", "--target", "model.py", "--seed", "1"]
    variables = {**os.environ, "PATH": f"{Path.cwd()}:{os.environ['PATH']}", "SLURM_JOB_ID": "7"}
    with subprocess.Popen(words, env=variables) as job:
        archive = Path("run/evaluations-0.npy")
        while job.poll() is None and not (archive.exists() and archive.stat().st_size > 500):
            time.sleep(0.05)
        job.send_signal(signal.SIGUSR1)
    assert Path("asked").read_text() == "requeue 7\n"
    assert vbam.load("run").status == "interrupted"
    subprocess.run(words, env=variables, check=True)
    assert vbam.load("run").converged


def test_the_slurm_script_outlives_a_run_that_is_saving():
    Path("vbam").write_text(
        "#!/bin/bash\ntrap 'sleep 1; touch saved; exit 1' TERM\ntouch started\n"
        "for _ in {1..600}; do sleep 0.1; done\n"
    )
    Path("vbam").chmod(0o755)
    script = Path(__file__).parents[3] / "examples/slurm/job.sh"
    variables = {**os.environ, "PATH": f"{Path.cwd()}:{os.environ['PATH']}"}
    with subprocess.Popen([script, "run"], env=variables, start_new_session=True) as job:
        while job.poll() is None and not Path("started").exists():
            time.sleep(0.05)
        # Slurm signals every process of the job.
        os.killpg(job.pid, signal.SIGTERM)
    assert Path("saved").exists()
    assert job.returncode == 1


def test_parameters_named_like_dimensions_reach_arviz():
    run = vbam.sample(lambda x: -x @ x / 2, [0, 0, 0], names=["chain", "draw", "draw_"], seed=1)

    posterior = run.to_arviz()["posterior"]
    for variable, name in {"chain_": "chain", "draw__": "draw", "draw_": "draw_"}.items():
        np.testing.assert_array_equal(posterior[variable], run[name])


def cobaya_input(**options):
    return {
        "likelihood": {"ridge": "lambda a, b: -(a - 1)**2 / 2 - (b - a)**2 / 2"},
        "params": {
            "a": {"prior": {"dist": "norm", "loc": 0, "scale": 1}},
            "b": {"prior": {"min": -20, "max": 20}, "ref": 0},
            "gap": {"derived": "lambda a, b: b - a"},
        },
        "sampler": {"vbam": {"seed": 1, "Rminus1_stop": 0.01, **options}},
        "output": "chains/fit",
    }


def test_cobaya_runs_and_resumes_with_derived_parameters(assert_normal):
    _, sampler = cobaya.run(cobaya_input())
    run, sample = sampler.products()["run"], sampler.products()["sample"]
    assert_normal(run, "a", 0.5, 0.5**0.5)
    assert np.allclose(sample["gap"], sample["b"] - sample["a"])
    assert np.average(sample["a"], weights=sample["weight"]) == pytest.approx(run["a"].mean())

    _, sampler = cobaya.run(cobaya_input(target_ess=3000, workers=2), resume=True)
    longer = sampler.products()["run"]
    assert np.array_equal(longer.draws[:, : run.draws.shape[1]], run.draws)
    stored = getdist.loadMCSamples("./chains/fit", no_cache=True)
    assert stored.norm == len(longer.flat) > len(run.flat)
    assert stored.mean("gap") == pytest.approx(longer["gap"].mean(), abs=1e-6)

    _, sampler = cobaya.run(cobaya_input(), force=True)
    assert np.array_equal(sampler.products()["run"].draws, run.draws)


def test_cobaya_names_the_point_at_which_a_worker_dies():
    def fragile(a, b):
        return os._exit(3) if a > 2 and multiprocessing.parent_process() else -(b**2) / 2

    info = {**cobaya_input(workers=2), "likelihood": {"fragile": fragile}, "output": None}
    with pytest.raises(vbam.SamplingError, match="status 3") as raised:
        cobaya.run(info)
    assert np.all(raised.value.point[..., 0] > 2)


@pytest.mark.filterwarnings("ignore::vbam.ConvergenceWarning")
def test_cobaya_takes_lists_and_long_numbers_as_seeds():
    def seed_of(seed):
        info = cobaya_input(seed=seed, options={"warmup": 20, "steps": 20, "search": False})
        return cobaya.run({**info, "output": None})[1].products()["run"].seed

    assert seed_of([1, 2]) == seed_of([1, 2]) != seed_of(2**100)


def test_a_vector_is_one_variable_and_a_few_printed_rows():
    def model(x):
        return -(x @ x) / 2, {"pred": x[0] * np.arange(1, 61), "id.20240101": x[1]}

    run = vbam.sample(model, {"a": 0, "b": 0}, seed=1, warmup=200, steps=2000, map=False)
    printed = [line.split()[0] for line in repr(run.summary).splitlines()[:8]]
    assert printed == ["parameter", "a", "b", "pred.1", "pred.2", "pred.3", "pred:", "id.20240101"]
    assert run.summary["pred.60"]["sd"] == pytest.approx(60 * run.summary["a"]["sd"])
    both = run.to_arviz()["posterior"]
    np.testing.assert_array_equal(both["pred"][..., 59], 60 * run["a"])
    np.testing.assert_array_equal(both["pred.60"], 60 * run["a"])
    compact = run.to_arviz(elements=False)["posterior"]
    assert list(compact.data_vars) == ["a", "b", "id.20240101", "pred"]
