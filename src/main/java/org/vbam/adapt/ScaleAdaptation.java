package org.vbam.adapt;

import org.vbam.options.Options;
import org.vbam.options.Settings;
import org.vbam.state.Snapshot;

/** The Robbins–Monro rule log λₖ = log λₖ₋₁ + γₖ (αₖ − ᾱ), with γₖ = k₀ / max(k₀, k^τ). */
final class ScaleAdaptation {
  final boolean enabled;
  final double tau;
  final double delta;

  private final double target;
  private final double k0;

  /** λ alone, in an array so that a device can take it over. */
  final double[] tuning;

  ScaleAdaptation(Context context, boolean byDefault) {
    Settings settings = context.settings();
    enabled = settings.get(Options.ADAPT_SCALE, byDefault);
    target = settings.get(Options.TARGET_ACCEPTANCE, 0.234);
    k0 = settings.get(Options.K0, 1000.0);
    tau = settings.get(Options.TAU, 0.99);
    delta = settings.get(Options.DELTA, 1e-50);
    tuning = new double[] {context.lambda0()};
  }

  double lambda() {
    return tuning[0];
  }

  StepRule rule(double dof) {
    return new StepRule(0, enabled, target, k0, tau, delta, dof);
  }

  /** Steps count from 0, so k is one more. */
  void observe(long step, double alpha) {
    if (enabled) {
      double gain = k0 / Math.max(k0, Math.pow(step + 1.0, tau));
      tuning[0] =
          Math.min(Math.max(lambda() * Math.exp(gain * (alpha - target)), delta), 1 / delta);
    }
  }

  void keep(Snapshot snapshot) {
    snapshot.keepAll("lambda", tuning);
  }
}
