package org.vbam.check;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vbam.map.Refit;
import org.vbam.parallel.Deadline;
import org.vbam.parallel.Team;

/**
 * What all checks say of some draws.
 *
 * @param findings the first is that of {@link ConvergenceCheck}
 */
public record Assessment(Sample sample, List<Finding> findings) {
  /** With this many times the draws still to make, a better map pays for those that it costs. */
  private static final double FAR_OFF = 2.5;

  private static final Finding UNFINISHED =
      Finding.longer(Math.nextUp(1.0), "The time limit interrupted the other checks.");

  /** Every rank must call this. */
  public static Assessment of(List<Check> checks, Sample sample, Team team) {
    return new Assessment(
        sample, checks.stream().map(check -> examine(check, sample).agreed(team)).toList());
  }

  /** A check that the deadline interrupts has not passed. */
  private static Finding examine(Check check, Sample sample) {
    try {
      return check.examine(sample);
    } catch (Deadline.ExpiredException e) {
      return UNFINISHED;
    }
  }

  /**
   * Returns it with an objection, as the time limit has interrupted the work that its checks asked
   * for.
   */
  public Assessment markUnfinished() {
    return new Assessment(sample, Stream.concat(findings.stream(), Stream.of(UNFINISHED)).toList());
  }

  /** Returns what R-hat and ESS say. */
  public Finding convergence() {
    return findings.get(0);
  }

  /** Returns about how many times as many draws the checks would like. */
  public double wanted() {
    return findings.stream().mapToDouble(Finding::wanted).max().orElseThrow();
  }

  /** Says whether more draws would change no check's mind. */
  public boolean isEnough() {
    return wanted() <= 1;
  }

  /** Says whether the chains have mixed so far that their moments and tails mean something. */
  public boolean isNearlyMixed() {
    return convergence().needed() < Sample.NEARLY_MIXED;
  }

  /** Says whether the end is so far off that a better approximation would bring it nearer. */
  public boolean isSlow() {
    return !(wanted() < FAR_OFF) && sample.misfit >= Refit.WELL;
  }

  public boolean asks(Finding.Remedy remedy) {
    return (remedy == Finding.Remedy.REFIT && isSlow())
        || findings.stream().anyMatch(finding -> finding.remedy() == remedy);
  }

  /** Returns the tail that is to be followed, as {@link Finding} numbers it, or −1. */
  public int tail() {
    return findings.stream().mapToInt(Finding::tail).max().orElseThrow();
  }

  /** Returns a reason to distrust the draws that more of them would not remove. */
  public Optional<String> refusal() {
    return findings.stream().filter(Finding::refuses).map(Finding::reason).findFirst();
  }

  /** Returns the strongest objection beyond those and {@link #convergence}. */
  public Optional<String> objection() {
    return findings.stream()
        .skip(1)
        .filter(finding -> finding.objects() && !finding.refuses())
        .max(Comparator.comparingDouble(Finding::needed))
        .map(Finding::reason);
  }
}
