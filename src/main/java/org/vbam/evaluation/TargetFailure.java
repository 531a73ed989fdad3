package org.vbam.evaluation;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.vbam.core.LogDensity;
import org.vbam.core.SamplingException;
import org.vbam.space.Space;

/** The target threw, or returned positive infinity. */
public final class TargetFailure extends SamplingException {
  private static final long serialVersionUID = 1;

  private final double[] point;

  private TargetFailure(String message, double[] point, @Nullable Throwable cause) {
    super(message, cause);
    this.point = point.clone();
  }

  /** Names the point, and the line of the target that it came through. The JVM's errors pass. */
  public static TargetFailure of(Throwable e, LogDensity target, Space space, double[] point) {
    if (e instanceof Error error && !FailurePolicy.isModels(e)) {
      throw error;
    }
    String line =
        Arrays.stream(e.getStackTrace())
            .filter(frame -> frame.getClassName().equals(target.getClass().getName()))
            .map(frame -> " (" + frame.getFileName() + ", line " + frame.getLineNumber() + ")")
            .findFirst()
            .orElse("");
    String cause = e instanceof SamplingException ? e.getMessage() : e + line;
    return new TargetFailure(
        "The target failed at " + space.describe(point) + ": " + cause, point, e);
  }

  public static TargetFailure infinite(Space space, double[] point) {
    String advice = ". Bound the parameters away from there, or mend the target.";
    return new TargetFailure(
        "The log density is +Infinity at " + space.describe(point) + advice, point, null);
  }

  /** Returns the whole point, which the message may cut short. */
  public double[] point() {
    return point.clone();
  }
}
