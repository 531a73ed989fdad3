package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Simulator;
import org.vbam.core.Outcome;
import org.vbam.evaluation.Key;
import org.vbam.io.AtomicFiles;
import org.vbam.linalg.HostMath;
import org.vbam.map.States;

/** A straight line with standard normal priors, whose posterior and evidence have closed forms. */
class Line implements Simulator {
  static final double SD = 0.5;

  final double[] t;
  final double[] y;
  final List<Key> calls = Collections.synchronizedList(new ArrayList<>());

  /** The times are centred, so the two parameters are independent. */
  Line(int count) {
    Random random = new Random(5);
    t = IntStream.range(0, count).mapToDouble(i -> (2.0 * i + 1) / count - 1).toArray();
    y = Arrays.stream(t).map(at -> 1 - at + SD * random.nextGaussian()).toArray();
  }

  @Override
  public int dimension() {
    return 2;
  }

  @Override
  public boolean isThreadSafe() {
    return true;
  }

  @Override
  public void predict(double[] x, double[] outputs) {
    calls.add(new Key(x.clone()));
    Arrays.setAll(outputs, i -> x[0] + x[1] * t[i]);
  }

  /** Writes its tables into a folder. Without an sd, the noise has a parameter. */
  Sampler.Builder in(Path folder, String sd) {
    String rows =
        IntStream.range(0, t.length)
            .mapToObj(i -> t[i] + "," + y[i] + "," + sd + "\n")
            .collect(Collectors.joining());
    AtomicFiles.write(folder.resolve("priors.csv"), "name,prior\na,normal(0, 1)\nb,normal(0, 1)\n");
    AtomicFiles.write(folder.resolve("observations.csv"), "t,value,sd\n" + rows);
    return with(Sampler.builder(this), folder);
  }

  static Sampler.Builder with(Sampler.Builder builder, Path folder) {
    return builder
        .seed(Exact.SEED)
        .set("priors", folder.resolve("priors.csv").toString())
        .set("observations", folder.resolve("observations.csv").toString());
  }

  private double[] column(int parameter) {
    return Arrays.stream(t).map(at -> parameter == 0 ? 1 : at).toArray();
  }

  double precision(int parameter) {
    return 1 + HostMath.squaredNorm(column(parameter)) / (SD * SD);
  }

  double mean(int parameter) {
    return States.dot(column(parameter), y) / (SD * SD) / precision(parameter);
  }

  double logEvidence() {
    return -HostMath.squaredNorm(y) / (2 * SD * SD)
        - y.length * Math.log(2 * Math.PI * SD * SD) / 2
        + IntStream.range(0, 2)
                .mapToDouble(i -> mean(i) * mean(i) * precision(i) - Math.log(precision(i)))
                .sum()
            / 2;
  }

  Result assertRight(Result result) {
    assertThat(result.outcome()).as(result.message()).isEqualTo(Outcome.CONVERGED);
    IntStream.range(0, 2)
        .forEach(i -> Fixtures.assertMoments(result, i, mean(i), 1 / Math.sqrt(precision(i))));
    return result;
  }
}
