package org.vbam.chain;

import org.vbam.evaluation.Evaluator;
import org.vbam.random.RandomStream;
import org.vbam.state.Snapshot;

/** The state of one Metropolis–Hastings chain. */
public final class Chain {
  /** The chain's number among those of all ranks, from 0. */
  public final int number;

  public final RandomStream random;
  public double[] position;

  /** The log density of the position, Jacobian included. */
  public double logDensity;

  /** The target's own log density. */
  public double targetLogDensity;

  public double[] derived = new double[0];

  public long accepted;

  public Chain(int number, RandomStream random, int dimension) {
    this.number = number;
    this.random = random;
    position = new double[dimension];
  }

  /** Takes the values of a position that it has moved to, from the evaluator that had it. */
  public void arrive(Evaluator evaluator, int index) {
    double[] results = evaluator.records[index].results;
    logDensity = evaluator.values[index];
    targetLogDensity = results[0];
    System.arraycopy(results, 1, derived, 0, derived.length);
  }

  public void keep(Snapshot snapshot) {
    snapshot.keepAll("position", position);
    logDensity = snapshot.keep("log-density", logDensity);
    targetLogDensity = snapshot.keep("target-log-density", targetLogDensity);
    accepted = snapshot.keep("accepted", accepted);
    if (derived.length > 0) {
      snapshot.keepAll("derived", derived);
    }
  }
}
