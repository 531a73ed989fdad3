package org.vbam.capi;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.vbam.Simulator;
import org.vbam.Target;
import org.vbam.core.InvalidInputException;
import org.vbam.core.Jacobian;
import org.vbam.evaluation.Extras;
import org.vbam.evaluation.ModelFailure;
import org.vbam.evaluation.Predictor;
import org.vbam.evaluation.TimeLimited;

/** The host's density. It is not thread-safe, which keeps every call on the worker's thread. */
abstract class HostTarget implements Target, TimeLimited, Predictor, Extras.Source {
  /** How the host evaluates, as native/src/jobs.h numbers the forms. */
  static final int POINT = 0;

  static final int BATCH = 1;
  static final int DEVICE = 2;
  static final int TICKETS = 3;
  static final int EXTERNAL = 4;
  static final int SIMULATOR = 6;

  /** The host's further functions, as native/src/worker.h numbers them. */
  static final int DERIVATIVES = 0;

  static final int COARSE = 1;

  /** What the host has said of its density. With no names, the parameters have the default ones. */
  record Facts(
      long worker, int dimension, List<String> names, List<String> derived, Runnable afterCall) {}

  final long worker;
  final Runnable afterCall;
  Limit limit = Limit.NONE;
  int predictions;
  private final int dimension;
  private final List<String> names;
  private final List<String> derivedNames;

  HostTarget(Facts facts) {
    worker = facts.worker();
    dimension = facts.dimension();
    names = facts.names();
    derivedNames = facts.derived();
    afterCall = facts.afterCall();
  }

  static Target of(int form, Facts facts) {
    // The engine batches for a class that overrides the batch form, and names the model after the
    // class unless that is anonymous.
    return switch (form) {
      case DEVICE -> new DeviceCallback(facts) {};
      case POINT -> new Callback(facts) {};
      case SIMULATOR ->
          new Callback(facts) {
            @Override
            public void expectPredictions(int count) {
              if (count == 0) {
                throw new InvalidInputException(
                    "vbam_run_simulator needs the options 'priors' and 'observations'.");
              }
              super.expectPredictions(count);
            }
          };
      case BATCH ->
          new Callback(facts) {
            @Override
            public void logDensities(double[][] points, int count, double[] values) {
              evaluateAll(points, count, 0, values);
            }

            @Override
            public void logDensities(
                double[][] points, int count, double[] values, double[][] derived) {
              withDerived(points, count, values, derived);
            }
          };
      case TICKETS -> new Tickets(facts) {};
      default ->
          new HostTarget(facts) {
            @Override
            public void logDensities(double[][] points, int count, double[] values) {
              evaluateAll(points, count, 0, values);
            }

            @Override
            public void logDensities(
                double[][] points, int count, double[] values, double[][] derived) {
              withDerived(points, count, values, derived);
            }
          };
    };
  }

  /** Is told that the density has called vbam_fail, and throws what that is to mean. */
  void recover(ModelFailure failure, Runnable call, double[]... points) {
    throw failure;
  }

  final void evaluateAll(double[][] points, int count, int derived, double[] values) {
    Runnable call = () -> Host.evaluateAll(worker, points, count, derived, values);
    try {
      call.run();
    } catch (ModelFailure failure) {
      recover(failure, call, Arrays.copyOf(points, count));
    }
    afterCall.run();
  }

  final void withDerived(double[][] points, int count, double[] values, double[][] derived) {
    int each = predictions + derivedNames.size();
    double[] all = new double[count * (1 + each)];
    Arrays.fill(all, Double.NaN);
    evaluateAll(points, count, each, all);
    System.arraycopy(all, 0, values, 0, count);
    for (int k = 0; k < count; k++) {
      System.arraycopy(all, count + k * each, derived[k], 0, each);
    }
  }

  @Override
  public void expectPredictions(int count) {
    predictions = count;
  }

  @Override
  public Extras extras() {
    Jacobian jacobian =
        (x, rows) -> {
          double[] flat = new double[rows.length * dimension];
          Host.callFurther(worker, DERIVATIVES, x, flat);
          IntStream.range(0, rows.length)
              .forEach(i -> System.arraycopy(flat, i * dimension, rows[i], 0, dimension));
        };
    Optional<Jacobian> offered =
        Optional.of(jacobian).filter(unused -> Host.hasFurther(worker, DERIVATIVES));
    return new Extras(
        Optional.empty(),
        offered.map(own -> (x, row) -> own.jacobian(x, new double[][] {row})),
        offered);
  }

  /** The coarse model that the host has given as a function. Its calls are never given up. */
  record Coarse(long worker, int dimension, List<String> derivedNames)
      implements Simulator, TimeLimited {
    @Override
    public void predict(double[] x, double[] outputs) {
      Host.callFurther(worker, COARSE, x, outputs);
    }

    @Override
    public void limitCalls(Limit limit) {}
  }

  @Override
  public void limitCalls(Limit given) {
    limit = given;
  }

  @Override
  public List<String> derivedNames() {
    return derivedNames;
  }

  @Override
  public double logDensity(double[] x, double[] derived) {
    double[] value = new double[1];
    withDerived(new double[][] {x}, 1, value, new double[][] {derived});
    return value[0];
  }

  @Override
  public int dimension() {
    return dimension;
  }

  @Override
  public List<String> names() {
    return names.isEmpty() ? Target.super.names() : names;
  }

  @Override
  public double logDensity(double[] x) {
    double value = Double.NaN;
    try {
      value = Host.evaluate(worker, x);
    } catch (ModelFailure failure) {
      recover(failure, () -> Host.evaluate(worker, x), x);
    }
    afterCall.run();
    return value;
  }
}
