package org.vbam.models;

import java.util.function.Supplier;
import org.vbam.Target;

/** A posterior with a rough starting point, and its answer from a method other than MCMC. */
public record Model(String name, Target target, Supplier<Answer> answer, Demand demand) {
  /** What the sampler owes a model. */
  public enum Demand {
    /** It converges, to the right answer. */
    RIGHT,
    /** It may give up, but does not call a wrong answer converged. */
    RIGHT_OR_GIVES_UP,
    /** There is no answer, so it must give up. */
    GIVES_UP
  }

  Model(String name, Target target, Supplier<Answer> answer) {
    this(name, target, answer, Demand.RIGHT);
  }

  /** Returns this model as one on which the sampler may give up. */
  Model hard() {
    return new Model(name, target, answer, Demand.RIGHT_OR_GIVES_UP);
  }

  @Override
  public String toString() {
    return name;
  }
}
