package org.vbam.cli;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vbam.Simulator;
import org.vbam.Target;
import org.vbam.core.Gradient;
import org.vbam.core.Jacobian;
import org.vbam.evaluation.Extras;

/** A target in a shared library. native/include/vbam_target.h is the contract. */
class NativeTarget implements Target, Extras.Source {
  /** Far above what can be sampled; a larger value comes from a wrong declaration. */
  static final int MAX_DIMENSION = 1_000_000;

  final FloatingPointMode mode;
  private final ModelLibrary.Point point;
  private final int dimension;
  private final List<String> names;
  private final double[] initial;
  private final double[] lower;
  private final double[] upper;
  private final boolean threadSafe;
  private final ModelLibrary library;
  private final List<String> derivedNames;

  /** Loads a library, sets it up and asks it for all but the density. */
  static Target open(Path file, @Nullable String argument) {
    ModelLibrary library = new ModelLibrary(file);
    library.require("dimension");
    boolean predicts = library.exports("predict");
    library.require(predicts ? "predict" : "log_density");
    if (library.exports("setup")) {
      int status = library.callInt("setup", Objects.requireNonNullElse(argument, ""));
      if (status != 0) {
        throw library.error(
            "vbam_target_setup returned "
                + status
                + (argument == null ? ". Does it need --target-arg?" : " for '" + argument + "'."));
      }
    } else if (argument != null) {
      throw library.error("--target-arg does not apply: it does not export vbam_target_setup.");
    }
    // The sampler gathers points into batches only for a target that overrides logDensities.
    return predicts
        ? new Predicting(library)
        : library.exports("log_densities") ? new Batched(library) : new NativeTarget(library);
  }

  private NativeTarget(ModelLibrary library) {
    this.library = library;
    mode = library.mode();
    point = library.exports("predict") ? (x, d) -> Double.NaN : library.point();
    dimension = library.callInt("dimension");
    if (dimension < 1 || dimension > MAX_DIMENSION) {
      throw library.error(
          "vbam_target_dimension returned "
              + dimension
              + ", and must give 1 to "
              + MAX_DIMENSION
              + ".");
    }
    boolean named = library.exports("name");
    names =
        IntStream.range(0, dimension)
            .mapToObj(
                i ->
                    Objects.requireNonNullElse(
                        named ? library.callString("name", i) : null, "theta." + (i + 1)))
            .toList();
    initial = new double[library.exports("initial_point") ? dimension : 0];
    if (initial.length > 0) {
      library.call("initial_point", initial, dimension);
    }
    lower = new double[dimension];
    upper = new double[dimension];
    Arrays.fill(lower, Double.NEGATIVE_INFINITY);
    Arrays.fill(upper, Double.POSITIVE_INFINITY);
    if (library.exports("bounds")) {
      library.call("bounds", lower, upper, dimension);
    }
    int count = library.exports("derived_count") ? library.callInt("derived_count") : 0;
    if (count < 0 || count > MAX_DIMENSION) {
      throw library.error("vbam_target_derived_count returned " + count + ".");
    }
    if (count > 0 && !library.exports("predict")) {
      library.require("log_density_derived");
    }
    derivedNames =
        IntStream.range(0, count)
            .mapToObj(
                k ->
                    Objects.requireNonNullElse(
                        library.exports("derived_name")
                            ? library.callString("derived_name", k)
                            : null,
                        "derived." + (k + 1)))
            .toList();
    threadSafe = library.exports("thread_safe") && library.callInt("thread_safe") != 0;
  }

  @Override
  public int dimension() {
    return dimension;
  }

  @Override
  public double logDensity(double[] x) {
    Objects.checkFromIndexSize(0, dimension, x.length);
    double value = point.logDensity(x, dimension);
    mode.repair();
    return value;
  }

  @Override
  public List<String> derivedNames() {
    return derivedNames;
  }

  @Override
  public double logDensity(double[] x, double[] derived) {
    double value =
        library.require("log_density_derived").invokeDouble(new Object[] {x, dimension, derived});
    mode.repair();
    return value;
  }

  @Override
  public List<String> names() {
    return names;
  }

  @Override
  public double[] initialPoint() {
    return initial.clone();
  }

  @Override
  public double[] lowerBounds() {
    return lower.clone();
  }

  @Override
  public double[] upperBounds() {
    return upper.clone();
  }

  @Override
  public boolean isPeriodic(int parameter) {
    return library.exports("periodic") && library.callInt("periodic", parameter) != 0;
  }

  @Override
  public double[] fromPrior(double[] uniforms) {
    double[] x = new double[library.exports("from_prior") ? dimension : 0];
    if (x.length > 0) {
      library.call("from_prior", uniforms, x, dimension);
    }
    return x;
  }

  @Override
  public boolean isThreadSafe() {
    return threadSafe;
  }

  @Override
  public Extras extras() {
    Gradient gradient = (x, into) -> library.call("gradient", x, dimension, into);
    Jacobian jacobian =
        (x, rows) -> {
          double[] flat = new double[rows.length * dimension];
          library.call("jacobian", x, dimension, flat, rows.length);
          IntStream.range(0, rows.length)
              .forEach(i -> System.arraycopy(flat, i * dimension, rows[i], 0, dimension));
        };
    return new Extras(
        Optional.empty(),
        Optional.of(gradient).filter(unused -> library.exports("gradient")),
        Optional.of(jacobian).filter(unused -> library.exports("jacobian")));
  }

  private static final class Predicting extends NativeTarget implements Simulator {
    private final com.sun.jna.Function function;

    Predicting(ModelLibrary library) {
      super(library);
      function = library.require("predict");
    }

    @Override
    public void predict(double[] x, double[] outputs) {
      function.invoke(new Object[] {x, dimension(), outputs, outputs.length});
      mode.repair();
    }

    @Override
    public double logDensity(double[] x, double[] outputs) {
      return Simulator.super.logDensity(x, outputs);
    }
  }

  private static final class Batched extends NativeTarget {
    private final ModelLibrary.Points batch;

    Batched(ModelLibrary library) {
      super(library);
      batch = library.points();
    }

    @Override
    public void logDensities(double[][] points, int count, double[] values) {
      if (count == 0) {
        return;
      }
      int d = dimension();
      double[] x = new double[Math.multiplyExact(d, count)];
      for (int i = 0; i < count; i++) {
        System.arraycopy(points[i], 0, x, i * d, d);
      }
      // A value that the library forgets is then reported, instead of being an earlier batch's.
      Arrays.fill(values, 0, count, Double.NaN);
      batch.logDensities(x, d, count, values);
      mode.repair();
    }
  }
}
