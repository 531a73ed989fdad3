package org.vbam.evaluation;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.vbam.parallel.Team;
import org.vbam.state.Snapshot;

/** Counts the calls of the model, and those that went wrong. */
public final class Counts {
  private static final int MOST_FAILED_POINTS = 1000;

  /** The calls whose results were used. They depend on neither the workers nor a resume. */
  public long calls;

  /** The others: made ahead of need, repeated after a batch failed, or to check the model. */
  public long spare;

  public long nans;

  /** The failures that were tolerated, those of them at proposals, and the calls given up. */
  public long failures;

  public long failedProposals;
  public long givenUp;

  /** The latest points that failed, one after another, and the first that gave NaN. */
  public double[] failedPoints = new double[0];

  public double[] firstNan = new double[0];

  public long all() {
    return calls + spare;
  }

  private double[] numbers() {
    return LongStream.of(calls, spare, nans, failures, failedProposals, givenUp)
        .asDoubleStream()
        .toArray();
  }

  private void add(double[] numbers, int sign) {
    calls += sign * (long) numbers[0];
    spare += sign * (long) numbers[1];
    nans += sign * (long) numbers[2];
    failures += sign * (long) numbers[3];
    failedProposals += sign * (long) numbers[4];
    givenUp += sign * (long) numbers[5];
  }

  /** Moves another's counts into this one. */
  public void take(Counts other) {
    take(other, new Team(null), 0);
  }

  /** Moves every rank's counts into this one. With a size, only the latest failed points stay. */
  public void take(Counts own, Team team, int pointSize) {
    double[] numbers = own.numbers();
    own.add(numbers, -1);
    team.sum(numbers);
    add(numbers, 1);
    if (nans > 0 && firstNan.length == 0) {
      firstNan = team.firstNonEmpty(own.firstNan);
    }
    if (numbers[3] > 0) {
      addFailed(team.concatenate(own.failedPoints));
      own.failedPoints = new double[0];
    }
    int excess = failedPoints.length - MOST_FAILED_POINTS * pointSize;
    if (pointSize > 0 && excess > 0) {
      failedPoints = Arrays.copyOfRange(failedPoints, excess, failedPoints.length);
    }
  }

  void addFailed(double[] points) {
    failedPoints =
        DoubleStream.concat(Arrays.stream(failedPoints), Arrays.stream(points)).toArray();
  }

  public void keep(Snapshot snapshot) {
    calls = snapshot.keep("calls", calls);
    nans = snapshot.keep("nans", nans);
    spare = snapshot.keep("spare", spare);
    failures = snapshot.keep("failures", failures);
    failedProposals = snapshot.keep("failed-proposals", failedProposals);
    failedPoints = snapshot.keep("failed-points", failedPoints);
    firstNan = snapshot.keep("first-nan", firstNan);
  }
}
