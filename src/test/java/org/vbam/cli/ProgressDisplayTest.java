package org.vbam.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.vbam.core.Progress;
import org.vbam.core.Progress.Phase;

class ProgressDisplayTest {
  @Test
  void aTerminalGetsABarWithTheTimeLeft() {
    StringWriter text = new StringWriter();
    new ProgressDisplay(new PrintWriter(text), 80)
        .show(new Progress(Phase.SAMPLING, 10, 4000, 0.5, 3725));
    assertThat(text)
        .hasToString("\rSampling [##########----------] 50%, 4,000 evaluations, 1:02:05 left");
  }

  @Test
  void everyPhaseHasABarAndFitsAnyWidth() {
    Random random = new Random(1);
    for (int trial = 0; trial < 2000; trial++) {
      double fraction = random.nextBoolean() ? Double.NaN : random.nextDouble();
      long evaluations = (long) Math.pow(10, 10 * random.nextDouble());
      Phase phase = Phase.values()[random.nextInt(3)];
      Progress progress = new Progress(phase, 1, evaluations, fraction, 86_400 * fraction);
      int width = random.nextInt(120);
      String line = ProgressDisplay.line(progress, 86_400 * random.nextDouble(), width);
      assertThat(line).hasSizeLessThanOrEqualTo(width);
      if (width >= 59) {
        assertThat(line).matches("[\\w ]+ \\[[-#]{4,}] .* (left|so far)");
      }
    }
  }
}
