package org.vbam.bench;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.concurrent.locks.LockSupport;
import org.vbam.Result;
import org.vbam.Target;
import org.vbam.targets.StudentT;

/**
 * How much sooner more workers end a default run on a slow target. The target sleeps, so cores are
 * no limit.
 */
final class WorkerSuite {
  private static final double DOF = 5;

  /** A correlated Student-t that takes a time for each point, and adds those times up. */
  private record Sleeper(StudentT inner, double seconds, double sigma, DoubleAdder slept)
      implements Target {
    @Override
    public int dimension() {
      return inner.dimension();
    }

    @Override
    public boolean isThreadSafe() {
      return true;
    }

    @Override
    public double logDensity(double[] x) {
      long began = System.nanoTime();
      double z = new SplittableRandom(Arrays.hashCode(x)).nextGaussian();
      LockSupport.parkNanos((long) (1e9 * seconds * Math.exp(sigma * z - sigma * sigma / 2)));
      slept.add(1e-9 * (double) (System.nanoTime() - began));
      return inner.logDensity(x);
    }
  }

  private record Trial(double seconds, double evaluations, double busy, List<Double> mean) {}

  private final Bench bench;

  WorkerSuite(Bench bench) {
    this.bench = bench;
  }

  void run() {
    ResultTable table = new ResultTable("workers", "default runs on a sleeping Student-t");
    for (int d : bench.scope.dimensionsOr(10)) {
      Trial first = null;
      for (int threads : new int[] {4, 16, 64, 256}) {
        String name = "threads-" + threads;
        if (bench.scope.includes(name)) {
          Trial trial = trial(d, threads, 0);
          first = first == null ? trial : first;
          add(table.row(name, d), trial)
              .put("speed-up", first.seconds() / trial.seconds())
              .note(trial.mean().equals(first.mean()) ? "same draws" : "OTHER DRAWS");
        }
      }
      if (bench.scope.includes("log-normal-16")) {
        add(table.row("log-normal-16", d), trial(d, 16, 1));
      }
    }
    bench.publish(table);
  }

  private static ResultTable.Row add(ResultTable.Row row, Trial trial) {
    return row.put("seconds", trial.seconds())
        .put("evaluations", trial.evaluations())
        .put("% busy", 100 * trial.busy());
  }

  private Trial trial(int d, int threads, double sigma) {
    bench.note("workers: d = %d, %d threads", d, threads);
    Sleeper target =
        new Sleeper(
            StudentT.random(d, Bench.TARGET_SEED, DOF),
            bench.scope.secondsOr(0.02),
            sigma,
            new DoubleAdder());
    try (Result result =
        bench.sampler(target, "auto", Bench.CHAINS).threads(threads).build().run()) {
      return new Trial(
          result.samplingSeconds(),
          (double) result.evaluations(),
          target.slept().sum() / threads / result.samplingSeconds(),
          Arrays.stream(result.mean()).boxed().toList());
    }
  }
}
