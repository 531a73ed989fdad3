package org.vbam.check;

import java.util.Arrays;
import org.vbam.map.Refit;
import org.vbam.map.States;

/**
 * Refuses a funnel that the map has not opened. A Gaussian's log density has variance d / 2, and no
 * log-concave target's has more than d. Heavy tails add variance by a long lower tail. A long upper
 * one means places that are far narrower than the rest, and all chains can stay out of those alike.
 */
public final class FunnelCheck implements Check {
  /** A funnel matters if the width of the target varies by this share in the average direction. */
  private static final double WIDTH_VARIATION = 0.15;

  @Override
  public Finding examine(Sample sample) {
    // Chains that disagree would look like a funnel.
    if (!sample.summary.meets(sample.targetEss)) {
      return Finding.PASS;
    }
    // A map that fits badly may level the draws without letting them into a neck.
    boolean poor = sample.misfit >= Refit.BADLY && sample.mixture().modeCount() == 1;
    double[] values = poor ? sample.states.logDensity() : sample.mixture().levelled(sample.states);
    int d = sample.space.dimension();
    boolean wide = States.variance(values) > Math.max(3 * d + 10, Math.pow(WIDTH_VARIATION * d, 2));
    return wide && Arrays.stream(States.standardised(values)).map(z -> z * z * z).sum() > 0
        ? Finding.refusal(
            "R-hat and ESS pass, but the log density varies as it does in a funnel. All chains may"
                + " have missed the funnel's neck, so the draws cannot be trusted. Look for the scale"
                + " parameter that moves with lp__, and write its hierarchy in non-centred form.")
        : Finding.PASS;
  }
}
