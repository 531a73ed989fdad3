package org.vbam.run;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.ToDoubleBiFunction;
import org.vbam.Sampler;
import org.vbam.Simulator;
import org.vbam.core.Likelihood;
import org.vbam.io.AtomicFiles;

/** Small simulators that are given by a formula for each row. */
final class Simulators {
  private Simulators() {}

  /** Predicts row {@code i} as {@code formula(x, i)}. */
  record Formula(int dimension, ToDoubleBiFunction<double[], Integer> formula)
      implements Simulator {
    @Override
    public void predict(double[] x, double[] outputs) {
      Arrays.setAll(outputs, row -> formula.applyAsDouble(x, row));
    }
  }

  /**
   * Adds a normal likelihood of the user's, which counts its calls and takes {@code callMillis}.
   */
  record WithLikelihood(Formula model, double sd, long callMillis, AtomicLong callCount)
      implements Simulator, Likelihood {
    @Override
    public int dimension() {
      return model.dimension();
    }

    @Override
    public void predict(double[] x, double[] outputs) {
      model.predict(x, outputs);
    }

    @Override
    public double logLikelihood(double[] predictions, double[] observed, double[] parameters) {
      callCount.incrementAndGet();
      sleepAtLeast(callMillis);
      double sum = 0;
      for (int row = 0; row < observed.length; row++) {
        sum -= Math.pow((observed[row] - predictions[row]) / sd, 2) / 2;
      }
      return sum;
    }
  }

  static void sleepAtLeast(long millis) {
    long endNanos = System.nanoTime() + 1_000_000 * millis;
    while (System.nanoTime() < endNanos) {
      LockSupport.parkNanos(endNanos - System.nanoTime());
    }
  }

  /** Writes the two tables, each given by its lines, and returns the settings of a run on them. */
  static Sampler.Builder configure(
      Simulator model, Path directory, List<String> priors, List<String> observations) {
    AtomicFiles.write(directory.resolve("priors.csv"), "name,prior\n" + String.join("\n", priors));
    AtomicFiles.write(directory.resolve("observations.csv"), String.join("\n", observations));
    return Line.with(Sampler.builder(model), directory).threads(1);
  }
}
