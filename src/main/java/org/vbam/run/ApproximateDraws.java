package org.vbam.run;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.vbam.chain.Chain;
import org.vbam.emulator.Emulator;
import org.vbam.emulator.OutputEmulator;
import org.vbam.plan.Plan;
import org.vbam.random.RandomStream;

/** Fills the chains with an emulator's own independent draws. They cost no evaluation. */
record ApproximateDraws(Session session, Emulator emulator) {
  private static final int BATCH = 250;

  /** The chains' streams count down from this, below all others. */
  private static final int STREAM = -1_000_000;

  /** Makes the draws of a round. Their log densities are the emulator's, and nothing is derived. */
  void draw(Round round) {
    Plan plan = session.plan;
    Engine engine = session.engine;
    double[] point = new double[plan.space.size()];
    while (engine.step < round.end()) {
      int count = (int) Math.min(Math.min(BATCH, round.end() - engine.step), round.room());
      for (Chain chain : engine.chains) {
        RandomStream random = new RandomStream(plan.seed, STREAM - chain.number);
        List<Emulator.Draw> draws =
            emulator.draws(random, engine.step, count, engine.context.backend());
        Arrays.fill(chain.derived, Double.NaN);
        List<double[]> predictions =
            emulator instanceof OutputEmulator own
                ? own.predictions(
                    draws.stream().map(Emulator.Draw::position).toArray(double[][]::new),
                    engine.context.backend())
                : Collections.nCopies(count, new double[0]);
        for (int k = 0; k < count; k++) {
          System.arraycopy(predictions.get(k), 0, chain.derived, 0, plan.predictions());
          chain.position = draws.get(k).position();
          chain.targetLogDensity =
              draws.get(k).logDensity() - plan.space.toPoint(chain.position, point);
          chain.accepted++;
          if (round.selection().includes(engine.step + k)) {
            round.see(engine.step + k, chain);
          }
        }
      }
      engine.step += count;
      round.afterSlice();
      session.clock.endSlice(0);
      session.betweenSlices();
    }
  }
}
