package org.vbam.reproduce;

import java.util.OptionalInt;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.core.InvalidInputException;

/**
 * How the experiments are run.
 *
 * @param seeds the seeds are 1 to this
 * @param shorten every run has this many times fewer steps than it should
 * @param block VBAM's block size, or empty for each experiment's own
 */
public record ExperimentSettings(int seeds, int shorten, OptionalInt block) {
  private static final int MOST_SHORTENED = 1000;

  public ExperimentSettings {
    if (seeds < 1) {
      throw new InvalidInputException("--seeds must be at least 1, not " + seeds + ".");
    }
    if (shorten < 1 || shorten > MOST_SHORTENED) {
      throw new InvalidInputException(
          "--shorten must be from 1 to " + MOST_SHORTENED + ", not " + shorten + ".");
    }
    if (block.orElse(1) < 1) {
      throw new InvalidInputException("--block must be at least 1, not " + block.getAsInt() + ".");
    }
  }

  int steps(int full) {
    return full / shorten;
  }

  /** Returns a sampler as the paper runs them: one chain, no warm-up, λ = 2.38²/d throughout. */
  Sampler.Builder sampler(Target target, String method, int fullSteps, long seed) {
    return Sampler.builder(target)
        .method(method)
        .chains(1)
        .threads(1)
        .warmup(0)
        .steps(steps(fullSteps))
        .thin(1)
        .seed(seed)
        .set("adapt-scale", "false");
  }

  /** Returns VBAM with the random-walk model and Q = q I, updated at every step unless asked. */
  Sampler.Builder vbam(Target target, String q, int fullSteps, long seed) {
    return sampler(target, "vbam", fullSteps, seed).block(block.orElse(1)).set("q", q);
  }
}
