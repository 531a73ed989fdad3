"""Runs across MPI ranks, from C (support/driver.c) and from the command line.

CMake sets MPIEXEC, DRIVER and VBAM, and runs each test on its own.
"""

import array
import collections
import csv
import json
import math
import os
import pathlib
import random
import signal
import subprocess
import tempfile
import unittest

OK, FAILED, INVALID, INTERRUPTED = 0, 1, 2, 4
PATIENCE = 200
# Most of these runs are over before the JVM's second compiler would have paid for itself.
os.environ["VBAM_JAVA_OPTS"] = "-XX:TieredStopAtLevel=1"
Rank = collections.namedtuple("Rank", "rank status calls evaluations message")


def launch(ranks, command, **variables):
    with subprocess.Popen(
        [os.environ["MPIEXEC"], "-n", str(ranks), *map(str, command)],
        env=os.environ | {name: str(value) for name, value in variables.items()},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as job:
        try:
            out, err = job.communicate(timeout=PATIENCE)
        except subprocess.TimeoutExpired:
            job.terminate()  # Killed outright, the launcher would leave its ranks behind.
            raise
    return subprocess.CompletedProcess(job.args, job.returncode, out, err)


def read_doubles(path):
    return array.array("d", pathlib.Path(path).read_bytes())


def read_rows(path):
    lines = pathlib.Path(path).read_text().splitlines()
    return [line for line in lines if not line.startswith("#")][1:]


def chains_of(folder):
    return [read_rows(path) for path in sorted(pathlib.Path(folder).glob("chain-*.csv"))]


def record_of(folder):
    return json.loads(pathlib.Path(folder, "run.json").read_text())


def phase_of(folder):
    history = read_rows(pathlib.Path(folder, "adaptation.csv"))
    return history[-1].split(",")[2] if history else "start"


class MpiTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)

    def drive(self, ranks, dimension, options, **variables):
        command = [os.environ["DRIVER"], dimension, "quiet=true", *options.split()]
        done = launch(ranks, command, **variables)
        self.assertEqual(done.returncode, 0, done.stderr)
        # A message's advice stands on a line of its own.
        lines = [line.split(maxsplit=6) for line in done.stdout.splitlines() if line[0].isdigit()]
        return sorted(Rank(*map(int, words[:4]), words[6]) for words in lines)

    def assert_all(self, reports, ranks, status, words=""):
        self.assertEqual([r.status for r in reports], [status] * ranks, reports)
        for report in reports:
            self.assertIn(words, report.message)

    def vbam(self, ranks, words, status=0):
        done = launch(ranks, [os.environ["VBAM"], *words.split()])
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def assert_close(self, actual, expected):
        self.assertEqual(len(actual), len(expected))
        self.assertLess(max(abs(a - e) for a, e in zip(actual, expected)), 1e-8)

    def check_agreement(self, options):
        for ranks in (1, 2, 4):
            reports = self.drive(ranks, 10, f"seed=1 chains=8 block=10 {options}", DRAWS=ranks)
            self.assert_all(reports, ranks, OK)
            self.assertEqual(sum(r.calls for r in reports), reports[0].evaluations)
            for report in reports:
                self.assertLess(report.calls, 1.3 * report.evaluations / ranks)
                self.assertEqual(read_doubles(f"{ranks}.{report.rank}"), read_doubles(f"{ranks}.0"))
            self.assert_close(read_doubles(f"{ranks}.0"), read_doubles("1.0"))
        draws = read_doubles("1.0")
        last_of_each_chain = draws[len(draws) // 8 - 1::len(draws) // 8]
        self.assertEqual(len(set(last_of_each_chain)), 8)

    def test_ranks_agree_with_auto(self):
        self.check_agreement("warmup=100 steps=100")

    def test_ranks_agree_with_vbam(self):
        self.check_agreement("method=vbam warmup=0 steps=200")

    def test_each_number_of_ranks_gives_the_posterior(self):
        for ranks in (1, 2, 4):
            reports = self.drive(ranks, 30, f"seed={ranks} chains=8", CHECK_POSTERIOR=1)
            self.assert_all(reports, ranks, OK)

    def test_an_error_on_one_rank_ends_all_and_keeps_the_draws(self):
        options = "seed=1 chains=3 warmup=200 steps=3000"
        self.assert_all(self.drive(3, 4, f"{options} out=whole"), 3, OK)
        reports = self.drive(3, 4, f"{options} out=run", ODD_RANK=2, FAIL_AT=2500)
        self.assert_all(reports, 3, FAILED, "the mesh is tangled")
        self.assertEqual(record_of("run")["status"], "failed")
        self.assertEqual(len(chains_of("run")), 3)
        for kept, whole in zip(chains_of("run"), chains_of("whole")):
            self.assertGreater(len(kept), 1500)
            self.assertEqual(kept, whole[:len(kept)])
        self.assert_all(self.drive(3, 4, "", RESUME="run"), 3, OK)
        self.assertEqual(chains_of("run"), chains_of("whole"))

    def test_an_error_in_the_start_ends_all(self):
        reports = self.drive(2, 10, "seed=1", ODD_RANK=1, FAIL_AT=20)
        self.assert_all(reports, 2, FAILED, "the mesh is tangled")

    def test_a_bad_option_on_one_rank_ends_all(self):
        reports = self.drive(2, 4, "seed=1", ODD_RANK=1, ODD_OPTION="chians")
        self.assert_all(reports, 2, INVALID, "chians")

    def test_ranks_with_different_options_are_refused(self):
        reports = self.drive(2, 4, "seed=1 thin=1 steps=600", ODD_RANK=1, ODD_OPTION="thin")
        self.assert_all(reports, 2, INVALID, "Ranks 0 and 1 differ in the option 'thin'")

    def test_a_rank_that_never_runs_leaves_no_one_waiting(self):
        reports = self.drive(3, 4, "seed=1", ODD_RANK=1, DESERT=1)
        self.assert_all(reports, 2, FAILED, "Rank 1 left")

    def test_a_run_resumes_on_another_number_of_ranks(self):
        options = "seed=1 chains=4 block=10 warmup=100 steps=100"
        self.assert_all(self.drive(2, 5, options, DRAWS="whole"), 2, OK)
        for ranks in (1, 3):
            reports = self.drive(2, 5, f"{options} out=on{ranks}", ODD_RANK=1, STOP_AT=200)
            self.assert_all(reports, 2, INTERRUPTED)
            self.assert_all(self.drive(ranks, 5, "", RESUME=f"on{ranks}", DRAWS=ranks), ranks, OK)
            self.assert_close(read_doubles(f"{ranks}.0"), read_doubles("whole.0"))

    def test_a_killed_run_resumes_with_identical_draws(self):
        options = "seed=1 chains=4 block=20 warmup=400 steps=1000 checkpoint-every=0.005s"
        reports = self.drive(2, 20, f"{options} out=whole")
        self.assert_all(reports, 2, OK)
        # The moments are counted in evaluations, so that every phase is hit on any machine.
        sampling = reports[0].evaluations - 4 * 1000
        warmup = sampling - 4 * 400
        moments = random.Random(1)
        plan = moments.sample(range(warmup), 6) + moments.sample(range(warmup, sampling), 7)
        plan += moments.sample(range(sampling, sampling + 2500), 7)
        phases = set()
        for kill, moment in enumerate(sorted(plan)):
            saved = record_of("run")["evaluations"] if kill > 0 else 0
            words = f"{options} out=run".split() if kill == 0 else []
            done = launch(
                2,
                [os.environ["DRIVER"], 20, "quiet=true", *words],
                BUSY_MICROSECONDS=1000,
                ODD_RANK=moments.randrange(2),
                KILL_AT=max(20, (moment - saved) // 2),
                KILL_MICROSECONDS=moments.randint(1, 10000),
                **({} if kill == 0 else {"RESUME": "run"}),
            )
            self.assertIn(done.returncode, (signal.SIGKILL, 128 + signal.SIGKILL), done.stdout)
            phases.add(phase_of("run"))
        self.assertEqual(phases, {"start", "warmup", "sampling"})
        self.assert_all(self.drive(2, 20, "", RESUME="run"), 2, OK)
        self.assertEqual([len(rows) for rows in chains_of("run")], [1000] * 4)
        self.assertEqual(chains_of("run"), chains_of("whole"))

    def test_the_command_line_samples_and_resumes(self):
        pathlib.Path("covariance.csv").write_text("4,1\n1,9\n")
        pathlib.Path("mean.csv").write_text("3,-2\n")
        target = "--target gaussian --covariance covariance.csv --mean mean.csv"
        done = self.vbam(4, f"sample --mpi {target} --seed 1 --warmup 500 --steps 2000 --out run")
        self.assertEqual(done.stdout.count("ess_bulk"), 1, done.stdout)
        before = chains_of("run")
        self.assertEqual(len({rows[-1] for rows in before}), 4)
        self.vbam(2, "resume run --mpi --steps 4000")
        self.assertEqual([rows[:2000] for rows in chains_of("run")], before)
        self.assertEqual([len(rows) for rows in chains_of("run")], [4000] * 4)
        self.assertTrue(pathlib.Path("run/report.html").is_file())
        summary = list(csv.DictReader(pathlib.Path("run/summary.csv").read_text().splitlines()))
        self.assertEqual(len(summary), 2)
        for row, mean, sd in zip(summary, (3, -2), (2, 3)):
            error = 1 / math.sqrt(min(float(row["ess_bulk"]), float(row["ess_tail"])))
            self.assertLess(error, 0.05)
            self.assertLess(abs(float(row["mean"]) - mean) / sd, 5 * error)
            self.assertLess(abs(float(row["sd"]) / sd - 1), 5 * error / math.sqrt(2))

    def test_the_command_line_ends_on_an_error_on_one_rank(self):
        pathlib.Path("Fragile.java").write_text("""
            public class Fragile implements org.vbam.Target {
              private int calls;
              public int dimension() { return 2; }
              public double logDensity(double[] x) {
                String rank = System.getenv().getOrDefault("PMIX_RANK", System.getenv("PMI_RANK"));
                if (++calls == 3000 && rank.equals("1")) throw new IllegalStateException("cracked");
                return -x[0] * x[0] - x[1] * x[1];
              }
            }""")
        words = "sample --mpi --target Fragile.java --seed 1 --warmup 200 --steps 5000 --out run"
        self.assertIn("cracked", self.vbam(2, words, status=1).stderr)
        self.assertEqual([len(rows) > 500 for rows in chains_of("run")], [True] * 4)

    def test_more_ranks_than_chains_survive_kills_with_the_same_draws(self):
        options = "seed=1 chains=2 warmup=200 steps=300"
        self.assert_all(self.drive(1, 5, f"{options} out=whole"), 1, OK)
        moments = random.Random(1)
        for kill in range(3):
            words = f"{options} out=run".split() if kill == 0 else []
            done = launch(
                4,
                [os.environ["DRIVER"], 5, "quiet=true", *words],
                ODD_RANK=moments.randrange(4),
                KILL_AT=moments.randint(100, 200),
                KILL_MICROSECONDS=1,
                **({} if kill == 0 else {"RESUME": "run"}),
            )
            self.assertNotEqual(done.returncode, 0, done.stdout)
        reports = self.drive(3, 5, "", RESUME="run")
        self.assert_all(reports, 3, OK)
        self.assertGreater(min(report.calls for report in reports), 100)
        self.assertEqual(chains_of("run"), chains_of("whole"))

    def test_each_rank_runs_a_program(self):
        # The density of x is exp(x), below 0.
        self.vbam(3, "sample --mpi --command cat --dim 1 --upper 0 --chains 2 --seed 1 --out run")
        [row] = csv.DictReader(pathlib.Path("run/summary.csv").read_text().splitlines())
        self.assertLess(abs(float(row["mean"]) + 1), 4.5 * float(row["mcse_mean"]))

    def test_the_command_line_notices_a_foreign_launcher(self):
        # MPI starts alone here, as it does under the launcher of another MPI library.
        done = subprocess.run(
            [os.environ["VBAM"], "sample", "--mpi", "--target", "banana", "--out", "run"],
            env=os.environ | {"PMI_SIZE": "4"},
            capture_output=True,
            text=True,
            timeout=PATIENCE,
            check=False,
        )
        self.assertEqual(done.returncode, 2, done.stderr)
        self.assertIn("started 4 processes", done.stderr)
        self.assertFalse(pathlib.Path("run").exists())


if __name__ == "__main__":
    unittest.main()
