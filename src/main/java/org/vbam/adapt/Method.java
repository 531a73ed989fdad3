package org.vbam.adapt;

import java.util.Locale;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.vbam.random.RandomStream;

/** The values of {@code --method}. */
public enum Method {
  AUTO(Auto::new),
  VBAM(Vbam::new),
  AM(perChain(AdaptiveMetropolis::mixture)),
  HAARIO(perChain(AdaptiveMetropolis::haario)),
  RAM(perChain(RobustAdaptiveMetropolis::new));

  @SuppressWarnings("ImmutableEnumChecker")
  public final Function<Context, Adaptation> factory;

  Method(Function<Context, Adaptation> factory) {
    this.factory = factory;
  }

  private static Function<Context, Adaptation> perChain(
      BiFunction<Context, RandomStream, PerChainAdaptation.Learner> learner) {
    return context -> new PerChainAdaptation(context, random -> learner.apply(context, random));
  }

  /** Says whether it learns an approximation, which the start, the search and the fits serve. */
  public boolean approximates() {
    return this == AUTO;
  }

  /** Says whether the chains share one filter. */
  public boolean isPooled() {
    return this == AUTO || this == VBAM;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
