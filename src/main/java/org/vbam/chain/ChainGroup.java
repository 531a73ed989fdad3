package org.vbam.chain;

import java.util.Arrays;
import java.util.List;
import org.vbam.evaluation.Counts;
import org.vbam.evaluation.Dispatcher;
import org.vbam.evaluation.Evaluator;

/** Chains that step together, so that their candidates are evaluated as one batch. */
public final class ChainGroup {
  private final Chain[] chains;
  private final Proposal[] proposals;
  private final Evaluator evaluator;
  private final double[][] candidates;
  private final double[] hastings;

  public ChainGroup(List<Chain> chains, List<Proposal> proposals, Evaluator evaluator) {
    this.chains = chains.toArray(new Chain[0]);
    this.proposals = proposals.toArray(new Proposal[0]);
    this.evaluator = evaluator;
    candidates = new double[chains.size()][chains.get(0).position.length];
    hastings = new double[chains.size()];
  }

  public Counts counts() {
    return evaluator.counts;
  }

  /** Makes the steps from {@code first} up to {@code end}: the loop of the paper's Algorithm 2. */
  public void advance(long first, long end, Observer observer) {
    Observer.Selection wanted = observer.selection();
    for (long step = first; step < end; step++) {
      for (int c = 0; c < chains.length; c++) {
        hastings[c] = proposals[c].propose(step, chains[c].position, candidates[c]);
      }
      evaluator.evaluateHere(candidates, 0, chains.length);
      boolean seen = wanted.includes(step);
      for (int c = 0; c < chains.length; c++) {
        decide(step, c);
        if (seen && chains[c].number < wanted.chains()) {
          observer.see(step, chains[c]);
        }
      }
    }
  }

  /** Makes the same steps through a dispatcher. Each chain waits only for its own candidate. */
  void advance(
      long first, long end, Observer observer, Dispatcher dispatcher, Prefetcher prefetcher) {
    Observer.Selection wanted = observer.selection();
    long[] steps = new long[chains.length];
    Arrays.fill(steps, first);
    boolean[] waiting = new boolean[chains.length];
    while (true) {
      for (int c = 0; c < chains.length; c++) {
        while (steps[c] < end) {
          if (!waiting[c]) {
            hastings[c] = proposals[c].propose(steps[c], chains[c].position, candidates[c]);
            evaluator.request(c, candidates[c], dispatcher);
          }
          waiting[c] = !evaluator.records[c].isDone();
          if (waiting[c]) {
            break;
          }
          evaluator.collect(c, dispatcher);
          decide(steps[c], c);
          if (wanted.includes(steps[c]) && chains[c].number < wanted.chains()) {
            observer.see(steps[c], chains[c]);
          }
          steps[c]++;
        }
      }
      if (Arrays.stream(steps).allMatch(step -> step == end)) {
        return;
      }
      dispatcher.turn(idle -> prefetcher.guess(chains, proposals, steps, idle));
    }
  }

  private void decide(long step, int c) {
    Chain chain = chains[c];
    double logRatio = evaluator.values[c] - chain.logDensity + hastings[c];
    double alpha = logRatio >= 0 ? 1 : logRatio < 0 ? Math.exp(logRatio) : 0;
    boolean accepted = chain.random.acceptanceUniform(step) < alpha;
    if (accepted) {
      double[] left = chain.position;
      chain.position = candidates[c];
      candidates[c] = left;
      chain.arrive(evaluator, c);
      chain.accepted++;
    }
    proposals[c].observe(step, alpha, accepted, chain.position);
  }
}
