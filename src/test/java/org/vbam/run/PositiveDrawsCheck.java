package org.vbam.run;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.vbam.check.Check;
import org.vbam.check.Finding;
import org.vbam.check.Sample;

/** An example of a check: it wants so many draws above zero in the first parameter. */
record PositiveDrawsCheck(int wanted) implements Check {
  @Override
  public Finding examine(Sample sample) {
    long positive =
        IntStream.range(0, sample.draws.chains())
            .mapToObj(chain -> sample.draws.read(chain, 1, 1))
            .flatMapToDouble(Arrays::stream)
            .filter(x -> x > 0)
            .count();
    return Finding.longer(wanted / (positive + 1.0), "Too few draws are positive.");
  }
}
