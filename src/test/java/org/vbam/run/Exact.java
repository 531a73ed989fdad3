package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.bench.Shape;
import org.vbam.core.Outcome;

/** Checks runs against exact answers, and runs them in pieces. */
public final class Exact {
  public static final long SEED = Long.getLong("vbam.seed", 1);

  private Exact() {}

  /** Runs, and checks five quantiles of every parameter to 4.5 standard errors. */
  public static Result assertRight(Shape shape, Sampler.Builder builder) {
    return assertRight(shape, builder.build().run());
  }

  public static Result assertRight(Shape shape, Result result) {
    assertThat(result.outcome()).as(result.message()).isEqualTo(Outcome.CONVERGED);
    assertThat(Shape.error(result.draws(), shape.quantiles())).isLessThan(Shape.RIGHT);
    return result;
  }

  public static void assertEvidence(Result result, double exact) {
    assertThat(result.logEvidenceError()).isLessThan(0.05);
    assertThat(result.logEvidence()).isCloseTo(exact, within(4.5 * result.logEvidenceError()));
  }

  /** Stops a run every so many calls, resumes it each time, and returns its result. */
  public static Result inPieces(
      Shape shape, Path folder, int calls, UnaryOperator<Sampler.Builder> settings) {
    Sampler[] sampler = new Sampler[1];
    AtomicInteger made = new AtomicInteger();
    Shape stopping =
        new Shape(
            shape.name(),
            shape.dimension(),
            shape.box(),
            x -> {
              if (made.incrementAndGet() % calls == 0) {
                sampler[0].stop();
              }
              return shape.logDensity(x);
            },
            shape.exact(),
            0);
    sampler[0] = settings.apply(Sampler.builder(stopping)).out(folder).build();
    for (int stops = 0; ; stops++) {
      Result result = sampler[0].run();
      if (result.outcome() != Outcome.INTERRUPTED) {
        assertThat(stops).isGreaterThan(5);
        return result;
      }
      result.close();
      sampler[0] = Sampler.resume(stopping, folder).build();
    }
  }
}
