package org.vbam.fit;

import org.vbam.state.Snapshot;

/** What the searches for modes have found. */
public final class Modes {
  /** What was searched, in a sentence, and why the modes cannot all be sampled, if so. */
  public String searched = "";

  public String doubt = "";

  /** A low estimate of each mode's log mass, by label. Empty for a single one. */
  public double[] logMasses = new double[0];

  /** Whether the climbs kept ending on new hills, and nothing confirmed the highest. */
  public boolean unsettled;

  /** In the log density. */
  public double noise;

  public void keep(Snapshot snapshot) {
    searched = snapshot.keep("searched", searched);
    doubt = snapshot.keep("doubt", doubt);
    logMasses = snapshot.keep("log-masses", logMasses);
    noise = snapshot.keep("noise", noise);
    unsettled = snapshot.keepFlag("unsettled", unsettled);
  }
}
