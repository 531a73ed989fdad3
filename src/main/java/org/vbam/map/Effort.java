package org.vbam.map;

import java.util.Optional;
import org.vbam.space.Space;

/**
 * How hard to fit a mode.
 *
 * @param goodEnough one with less misfit is left as it is
 * @param structure whether to look for conditionals and a rotation afresh, which takes longest
 * @param space if given, that also tries splines and other coordinates than its own
 * @param splits whether a mode that no one map fits may get several components
 */
public record Effort(double goodEnough, boolean structure, Optional<Space> space, boolean splits) {
  public static final Effort NONE = new Effort(Double.POSITIVE_INFINITY, false);

  /** Only finds the misfit. */
  public static final Effort MEASURE = new Effort(Double.MAX_VALUE, false);

  public Effort(double goodEnough, boolean structure) {
    this(goodEnough, structure, Optional.empty(), false);
  }
}
