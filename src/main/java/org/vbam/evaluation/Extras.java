package org.vbam.evaluation;

import java.util.Optional;
import org.vbam.core.Gradient;
import org.vbam.core.Jacobian;
import org.vbam.core.Likelihood;
import org.vbam.core.LogDensity;

/** What a model offers beside its outputs. */
public record Extras(
    Optional<Likelihood> likelihood, Optional<Gradient> gradient, Optional<Jacobian> jacobian) {
  /** A target from another language, whose class cannot say what it offers. */
  public interface Source {
    Extras extras();
  }

  public static Extras of(LogDensity target) {
    return target instanceof Source source
        ? source.extras()
        : new Extras(
            as(Likelihood.class, target), as(Gradient.class, target), as(Jacobian.class, target));
  }

  private static <T> Optional<T> as(Class<T> type, LogDensity target) {
    return Optional.of(target).filter(type::isInstance).map(type::cast);
  }
}
