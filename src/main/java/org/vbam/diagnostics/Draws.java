package org.vbam.diagnostics;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The kept draws of several chains of one length, read one quantity at a time. */
public interface Draws {
  /** Returns the quantities' names. For a run these are {@code lp__} and then the parameters. */
  List<String> names();

  /** Returns the number of chains. */
  int chains();

  /**
   * Returns the number K of superchains, if chain c began where chain c + K did, and else 0. A
   * {@link Summary} then gives the R-hat for many short chains.
   */
  default int superchains() {
    return 0;
  }

  /** Returns the number of draws in each chain. */
  int length();

  /**
   * Reads one quantity of one chain. Several threads may read at once.
   *
   * @param stride 1 for every draw, 2 for draws 0, 2, 4 and so on
   * @return a new array of ceil(length / stride) values
   */
  double[] read(int chain, int quantity, int stride);

  /** Copies {@code count} successive draws of one quantity, from draw {@code first} on. */
  default void copy(int chain, int quantity, int first, int count, double[] into, int offset) {
    System.arraycopy(read(chain, quantity, 1), first, into, offset, count);
  }

  /**
   * Says whether a quantity is a parameter, and not a column of the sampler's own. By default the
   * latter are those whose names end in two underscores, as in Stan.
   */
  default boolean isParameter(int quantity) {
    return !names().get(quantity).endsWith("__");
  }

  /**
   * Says whether the chains move a parameter. One that is fixed or derived has no say in a verdict.
   */
  default boolean isSampled(int quantity) {
    return true;
  }

  /** Returns the range of a quantity that is periodic. */
  default Optional<Circle> circle(int quantity) {
    return Optional.empty();
  }

  /**
   * Returns these draws with each periodic quantity moved to within half a period of its circular
   * mean.
   */
  default Draws unwrapped() {
    return IntStream.range(0, names().size()).anyMatch(q -> circle(q).isPresent())
        ? new Unwrapped(this)
        : this;
  }
}
