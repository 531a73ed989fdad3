package org.vbam.bridge;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.vbam.Simulator;
import org.vbam.core.Jacobian;
import org.vbam.core.Likelihood;
import org.vbam.core.LogDensity;
import org.vbam.evaluation.Extras;
import org.vbam.evaluation.TimeLimited;
import org.vbam.io.Json;
import org.vbam.map.States;

/**
 * Python's further functions: derivatives, a coarse model and a likelihood.
 *
 * @param task it lists those that there are under "further"
 */
record PythonExtras(Wire wire, Map<String, Object> task) {
  /** As native/python/src/vbam/_further.py numbers them. */
  private static final List<String> FUNCTIONS = List.of("derivatives", "coarse", "log_likelihood");

  private boolean has(String function) {
    return Json.texts(task.get("further")).contains(function);
  }

  /** Returns so many numbers, which the next use of the wire overwrites. */
  private DoubleBuffer call(String function, int count, double[] arguments) {
    wire.begin(Wire.FURTHER, 2 + arguments.length)
        .put(FUNCTIONS.indexOf(function))
        .put(count)
        .put(arguments);
    wire.send();
    DoubleBuffer reply = wire.receive().asDoubleBuffer();
    if (!wire.failures.isEmpty()) {
      throw new IllegalStateException(function + " raised " + wire.failures.get("0"));
    }
    return reply;
  }

  Extras extras() {
    Jacobian jacobian =
        (x, rows) ->
            Arrays.stream(rows).forEach(call("derivatives", rows.length * x.length, x)::get);
    Optional<Jacobian> offered = Optional.of(jacobian).filter(unused -> has("derivatives"));
    Likelihood likelihood =
        new Likelihood() {
          @Override
          public double logLikelihood(
              double[] predictions, double[] observed, double[] parameters) {
            return call("log_likelihood", 1, States.join(predictions, observed, parameters)).get();
          }

          @Override
          public List<String> likelihoodParameters() {
            return Json.texts(task.get("likelihood_parameters"));
          }
        };
    return new Extras(
        Optional.of(likelihood).filter(unused -> has("log_likelihood")),
        offered.map(own -> (x, row) -> own.jacobian(x, new double[][] {row})),
        offered);
  }

  @Nullable LogDensity coarse() {
    return has("coarse") ? new Coarse(this) : null;
  }

  /** Its calls are never given up, as Python would still answer them. */
  private record Coarse(PythonExtras python) implements Simulator, TimeLimited {
    @Override
    public int dimension() {
      return 0;
    }

    @Override
    public void predict(double[] x, double[] outputs) {
      python.call("coarse", outputs.length, x).get(outputs);
    }

    @Override
    public void limitCalls(Limit limit) {}
  }
}
