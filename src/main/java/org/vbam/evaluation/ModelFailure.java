package org.vbam.evaluation;

import java.util.Map;
import org.vbam.core.SamplingException;

/** A model crashed, ran out of time, or gave unreadable output. It may work at other points. */
public class ModelFailure extends SamplingException {
  private static final long serialVersionUID = 1;

  /** An exploratory call took vastly longer than the others, and was ended. */
  public static final class GivenUp extends ModelFailure {
    private static final long serialVersionUID = 1;

    public GivenUp() {
      super("The call took vastly longer than the others, and was given up.");
    }
  }

  /** Some points of a call failed. The others have their values, so none is evaluated again. */
  public static final class Partial extends ModelFailure {
    private static final long serialVersionUID = 1;

    final transient Map<Integer, ModelFailure> byIndex;

    public Partial(Map<Integer, ModelFailure> byIndex) {
      super("The model failed at " + byIndex.size() + " of a call's points.");
      this.byIndex = byIndex;
    }
  }

  public ModelFailure(String message) {
    super(message);
  }
}
