package org.vbam.emulator;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.vbam.Fixtures;
import org.vbam.calibration.Calibration;
import org.vbam.calibration.Posterior;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.linalg.Matrices;
import org.vbam.map.Approximation;
import org.vbam.map.MapMixture;
import org.vbam.map.States;
import org.vbam.random.RandomStream;
import org.vbam.run.Exact;
import org.vbam.space.Space;

/** Emulators of given densities, and of a standard normal that are wrong on purpose. */
public final class Emulators {
  /** What each takes the standard normal to be. */
  public enum Fault {
    SHIFTED(x -> Fixtures.normal(x) + 1.2 * x[0]),
    TOO_NARROW(x -> 4 * Fixtures.normal(x)),
    BLIND_TO_A_TAIL(x -> x[0] > 0.8 ? Double.NEGATIVE_INFINITY : Fixtures.normal(x));

    private final ToDoubleFunction<double[]> density;

    Fault(ToDoubleFunction<double[]> density) {
      this.density = density;
    }

    public Emulator emulator(int d, LinearAlgebraBackend backend) {
      return sample(density, d, 200, backend).emulator;
    }
  }

  private Emulators() {}

  /**
   * Returns an emulator of the outputs that takes a standard normal to be shifted and too narrow.
   * Its auxiliary chains are far too short to forget where they began.
   */
  public static Emulator ofWrongOutputs(Path folder, LinearAlgebraBackend backend)
      throws IOException {
    Calibration calibration =
        Calibration.of(
            Calibration.read(
                Files.writeString(
                    folder.resolve("priors.csv"), "name,prior,size\nx,normal(0, 2),2\n"),
                Optional.of(
                    Files.writeString(folder.resolve("values.csv"), "value,sd\n1,0.8\n0,0.8\n")),
                "normal",
                Optional.empty(),
                note -> {}),
            Optional.empty());
    double far = Double.POSITIVE_INFINITY;
    Posterior posterior =
        new Posterior(
            calibration,
            new Space(
                calibration.names(),
                new double[] {-far, -far},
                new double[] {far, far},
                new BitSet(),
                new double[0],
                true));
    Approximation standard =
        new Approximation(MapMixture.IDENTITY, new double[2], Matrices.identity(2, 1));
    double[][] points = standard.draws(new RandomStream(Exact.SEED, 77), 0, 30, true);
    List<OutputRegression.Run> runs =
        Arrays.stream(points)
            .map(x -> new double[][] {x, {x[0], x[1] + x[0] * x[0] / 4}})
            .map(
                run ->
                    new OutputRegression.Run(run[0], posterior.logDensity(run[0], run[1]), run[1]))
            .toList();
    try (LinearAlgebraBackend host = Backends.openHost()) {
      return new OutputEmulator(
          OutputRegression.fit(posterior, standard, runs, Optional.empty(), backend, host)
              .orElseThrow(),
          standard,
          0.5,
          2,
          points);
    }
  }

  /** Fits so many evaluations behind a standard normal. */
  static ImportanceSample sample(
      ToDoubleFunction<double[]> density, int d, int count, LinearAlgebraBackend backend) {
    Approximation standard =
        new Approximation(MapMixture.IDENTITY, new double[d], Matrices.identity(d, 1));
    RandomStream random = new RandomStream(Exact.SEED, 77);
    double[][] points = standard.draws(random, 0, count, true);
    double[] rows =
        Arrays.stream(points)
            .map(x -> States.join(new double[] {density.applyAsDouble(x)}, x))
            .flatMapToDouble(Arrays::stream)
            .toArray();
    Regression regression = Regression.fit(standard, States.ofRows(rows, d), backend);
    return new ImportanceSample(regression, random, count, 6000, backend);
  }
}
