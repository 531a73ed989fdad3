package org.vbam.evaluation;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An exact point, as a map's key. It keeps the array. */
@SuppressWarnings("ArrayRecordComponent")
public record Key(double[] point) {
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Key key && Arrays.equals(point, key.point);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(point);
  }
}
