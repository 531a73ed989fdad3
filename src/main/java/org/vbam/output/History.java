package org.vbam.output;

import org.vbam.core.Progress.Phase;
import org.vbam.io.Numbers;
import org.vbam.state.Snapshot;

/** The text of adaptation.csv. Its rows grow apart, so a run of any length has a few hundred. */
public final class History {
  /** Sums over all ranks' chains of their accepted steps, their λ and their log densities. */
  public record Totals(double accepted, double scale, double logDensity) {}

  private final int chains;
  private StringBuilder text =
      new StringBuilder("step,evaluations,phase,acceptance,scale,log_density\n");
  private long lastStep;
  private double lastAccepted;

  public History(int chains) {
    this.chains = chains;
  }

  public long nextStep() {
    return lastStep + Math.max(50, lastStep / 25);
  }

  public void add(long step, long evaluations, Phase phase, Totals totals) {
    text.append(step).append(',').append(evaluations);
    text.append(phase == Phase.SAMPLING ? ",sampling," : ",warmup,");
    Numbers.append(
        text, (totals.accepted() - lastAccepted) / ((double) (step - lastStep) * chains));
    Numbers.append(text.append(','), totals.scale() / chains);
    Numbers.append(text.append(','), totals.logDensity() / chains);
    text.append('\n');
    lastStep = step;
    lastAccepted = totals.accepted();
  }

  public String toCsv() {
    return text.toString();
  }

  public void keep(Snapshot snapshot) {
    text = new StringBuilder(snapshot.keep("text", toCsv()));
    lastStep = snapshot.keep("step", lastStep);
    lastAccepted = snapshot.keep("accepted", lastAccepted);
  }
}
