package org.vbam.cli;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.diagnostics.Draws;
import org.vbam.targets.Banana;
import org.vbam.targets.StudentT;

/** Runs the same short chains on two backends. On a device, that checks the kernels of a step. */
final class ChainCheck {
  private ChainCheck() {}

  /** Returns, for each method and target, the largest difference between the draws. */
  static Map<String, Double> differences(String backend, int device, String reference) {
    Map<String, Double> largest = new LinkedHashMap<>();
    for (String method : List.of("auto", "vbam")) {
      for (Target target : List.of(StudentT.random(35, 1, 5), new Banana(3))) {
        try (Result one = run(target, method, backend, device);
            Result other = run(target, method, reference, device)) {
          largest.merge("chains of " + method, difference(one.draws(), other.draws()), Math::max);
        }
      }
    }
    return largest;
  }

  /** The start is left out: its finite differences magnify rounding. */
  private static Result run(Target target, String method, String backend, int device) {
    Sampler.Builder builder = Sampler.builder(target).method(method).backend(backend).seed(1);
    builder.set("device", device).set("sigma0", 1).set("lower", -2).set("transform", true);
    if (method.equals("vbam")) {
      // So would a large gain on λ.
      builder.set("k0", 1);
    }
    return builder.set("tolerance", 0).chains(9).block(10).warmup(30).steps(30).build().run();
  }

  private static double difference(Draws one, Draws other) {
    double largest = 0;
    for (int k = 0; k < one.chains() * one.names().size(); k++) {
      double[] a = one.read(k % one.chains(), k / one.chains(), 1);
      double[] b = other.read(k % one.chains(), k / one.chains(), 1);
      for (int i = 0; i < a.length; i++) {
        largest = Math.max(largest, Math.abs(a[i] - b[i]) / (1 + Math.abs(b[i])));
      }
    }
    return largest;
  }
}
