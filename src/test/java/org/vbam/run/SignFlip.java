package org.vbam.run;

import java.util.Arrays;
import java.util.List;
import org.vbam.chain.Chain;
import org.vbam.chain.Kernel;
import org.vbam.evaluation.Evaluator;
import org.vbam.evaluation.Lookahead;
import org.vbam.random.RandomStream;

/** An example of a kernel: a Metropolis step from x to −x, which is its own inverse. */
record SignFlip(long seed) implements Kernel {
  /** The chains' own streams count up from 0, and the start's and the fits' down to −40. */
  private static final int STREAM = -1000;

  @Override
  public int mostEvaluations() {
    return 1;
  }

  @Override
  public void move(long step, List<Chain> chains, Evaluator evaluator) {
    double[][] images = new double[chains.size()][];
    Arrays.setAll(images, c -> Arrays.stream(chains.get(c).position).map(x -> -x).toArray());
    evaluator.evaluate(images, 0, images.length, Lookahead.NONE);
    for (int c = 0; c < images.length; c++) {
      Chain chain = chains.get(c);
      double uniform = new RandomStream(seed, STREAM - chain.number).acceptanceUniform(step);
      if (Math.log(uniform) < evaluator.values[c] - chain.logDensity) {
        chain.position = images[c];
        chain.arrive(evaluator, c);
      }
    }
  }
}
