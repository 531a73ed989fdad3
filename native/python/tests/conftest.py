import os
import subprocess
import sys

import numpy as np
import pytest

# These runs are over before the JVM's second compiler would have paid for itself.
os.environ["VBAM_JAVA_OPTS"] = "-XX:TieredStopAtLevel=1"


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def cli():
    def run(*words, status=0):
        command = [sys.executable, "-m", "vbam", *map(str, words)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture
def assert_normal():
    """Checks a mean and an sd to 4.5 standard errors, from the run's smallest ESS."""

    def check(run, name, mean, sd):
        ess = min(run.summary[name]["ess_bulk"], run.summary[name]["ess_tail"])
        assert ess > 400
        assert abs(np.mean(run[name]) - mean) < 4.5 * sd / ess**0.5
        assert abs(np.std(run[name]) / sd - 1) < 4.5 / (2 * ess) ** 0.5

    return check
