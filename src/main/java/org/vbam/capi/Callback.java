package org.vbam.capi;

import org.vbam.core.SamplingException;
import org.vbam.evaluation.ModelFailure;
import org.vbam.evaluation.Stoppable;

/**
 * A density that libvbam calls, and which may therefore fail or hang far from the posterior without
 * ending the run.
 */
abstract class Callback extends HostTarget implements Stoppable {

  /** Whether the density has called vbam_fail twice at one place. */
  private boolean failsAtPoints;

  Callback(Facts facts) {
    super(facts);
  }

  @Override
  public void stopCall() {
    Host.interrupt(worker);
  }

  /**
   * Hosts also call vbam_fail to end a run for reasons that are not the point's. Such a failure
   * does not come again at the same place.
   */
  @Override
  void recover(ModelFailure failure, Runnable call, double[]... points) {
    if (Double.isFinite(limit.seconds(points))) {
      if (failsAtPoints) {
        throw failure;
      }
      try {
        call.run();
      } catch (ModelFailure again) {
        failsAtPoints = true;
        throw again;
      }
    }
    throw new SamplingException(String.valueOf(failure.getMessage()), failure);
  }
}
