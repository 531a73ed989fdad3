package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.vbam.Fixtures;
import org.vbam.Slow;
import org.vbam.Target;
import org.vbam.bench.Shapes;
import org.vbam.chain.Chain;
import org.vbam.chain.Kernel;
import org.vbam.check.Check;
import org.vbam.check.ConvergenceCheck;
import org.vbam.check.DistantModeCheck;
import org.vbam.check.EmulatorCheck;
import org.vbam.check.FailureCheck;
import org.vbam.check.Finding;
import org.vbam.check.FunnelCheck;
import org.vbam.check.ImproperCheck;
import org.vbam.check.ModeShareCheck;
import org.vbam.check.MomentCheck;
import org.vbam.check.OutlierCheck;
import org.vbam.check.ParetoCheck;
import org.vbam.check.RoundingCheck;
import org.vbam.check.SearchCheck;
import org.vbam.check.StickingCheck;
import org.vbam.check.TailCheck;
import org.vbam.evaluation.Evaluator;
import org.vbam.evaluation.Lookahead;
import org.vbam.map.MapMixture;
import org.vbam.output.Finished;

/**
 * Whole runs on a target that each check has something to say about, in the three situations in
 * which a run might be tempted not to listen. The first parameter serves only to make two modes.
 */
class ChecksAtWorkTest {
  @TempDir Path folder;

  enum Situation {
    FIXED_WARMUP,
    RESUMED,
    TWO_MODES
  }

  /** A check, and a density of further parameters with the options under which it speaks. */
  record Case(
      Class<?> check, int size, ToDoubleFunction<double[]> density, int ess, String options) {
    Target target(boolean twoModes) {
      return Fixtures.target(
          1 + size,
          x -> {
            double sum =
                Shapes.normal(twoModes ? Math.abs(x[0]) : x[0], 9, 1)
                    + density.applyAsDouble(Arrays.copyOfRange(x, 1, x.length));
            return check == RoundingCheck.class ? (float) (sum - 3e6) : sum;
          });
    }

    @Override
    public String toString() {
      return check.getSimpleName();
    }
  }

  /** A normal with scattered points that are e to this higher, as a noisy likelihood has. */
  private static ToDoubleFunction<double[]> spiky(double height, int oneIn) {
    return x -> {
      boolean high = new SplittableRandom(Double.doubleToLongBits(x[0])).nextInt(oneIn) == 0;
      return Fixtures.normal(x) + (high && Math.abs(Math.abs(x[0]) - 0.67) < 0.2 ? height : 0);
    };
  }

  /** A normal times noise with a Pareto tail of shape 0.7. */
  private static double paretoNoise(double[] x) {
    return Fixtures.normal(x)
        + 0.7 * new SplittableRandom(Double.doubleToLongBits(x[0])).nextExponential();
  }

  private static double logNormal(double[] x) {
    return x[0] > 0
        ? Shapes.normal(Math.log(x[0]), 0, 1) - Math.log(x[0])
        : Double.NEGATIVE_INFINITY;
  }

  private static double failsFarOut(double[] x) {
    if (Math.abs(x[0]) > 12) {
      throw new ArithmeticException("diverged");
    }
    return Fixtures.normal(x);
  }

  /** A fifth of the mass lies in a neck that is a fifth as wide in every direction. */
  private static double neck(double[] x) {
    return MapMixture.logSum(
        Math.log(0.2) + Shapes.sum(0, x.length, i -> Shapes.normal(x[i], 0, 0.2)),
        Math.log(0.8) + Shapes.sum(0, x.length, i -> Shapes.normal(x[i], 0, 1)));
  }

  /**
   * Exact draws from {@link #neck}. The check speaks only once R-hat and ESS pass, for which the
   * chains' own moves would need millions of steps.
   */
  private static final class NeckDraws implements Kernel {
    @Override
    public int mostEvaluations() {
      return 1;
    }

    @Override
    public void move(long step, List<Chain> chains, Evaluator evaluator) {
      SplittableRandom random = new SplittableRandom(Exact.SEED + (step << 20));
      for (Chain chain : chains) {
        double sd = random.nextDouble() < 0.2 ? 0.2 : 1;
        double first = chain.position[0];
        chain.position = new double[chain.position.length];
        Arrays.setAll(chain.position, i -> i == 0 ? first : sd * random.nextGaussian());
        evaluator.evaluate(new double[][] {chain.position}, 0, 1, Lookahead.NONE);
        chain.arrive(evaluator, 0);
      }
    }
  }

  static Stream<Arguments> cases() {
    String positive = "lower=-inf,0 ";
    return Stream.of(
            new Case(ConvergenceCheck.class, 1, Fixtures::normal, 1_000_000, ""),
            new Case(MomentCheck.class, 1, ChecksAtWorkTest::logNormal, 1000, positive),
            new Case(TailCheck.class, 1, ChecksAtWorkTest::logNormal, 1000, positive),
            new Case(StickingCheck.class, 1, spiky(5, 1000), 20_000, "map=false"),
            new Case(OutlierCheck.class, 1, spiky(8.5, 6000), 1_000_000, "map=false"),
            new Case(ParetoCheck.class, 1, ChecksAtWorkTest::paretoNoise, 1000, "map=false"),
            new Case(FunnelCheck.class, 16, ChecksAtWorkTest::neck, 100, "map=false block=8"),
            new Case(ImproperCheck.class, 1, x -> -Math.log(x[0]) - x[0], 1000, positive),
            new Case(
                EmulatorCheck.class, 1, spiky(2, 2), 200, "approximate=true max-evaluations=1500"),
            new Case(RoundingCheck.class, 1, Fixtures::normal, 1000, ""),
            new Case(
                DistantModeCheck.class,
                1,
                x -> MapMixture.logSum(Fixtures.normal(x), Shapes.normal(x[0], 500, 1) - 10),
                1000,
                "lower=-inf,-500 upper=inf,750"),
            new Case(FailureCheck.class, 1, ChecksAtWorkTest::failsFarOut, 1000, ""),
            new Case(
                ModeShareCheck.class, 1, x -> Shapes.normal(Math.abs(x[0]), 20, 1), 1_000_000, ""),
            new Case(
                SearchCheck.class,
                1,
                x -> 30 * Math.cos(x[0]),
                50,
                "lower=-inf,-250 upper=inf,250 map=false max-evaluations=1e6"))
        .flatMap(one -> Arrays.stream(Situation.values()).map(where -> Arguments.of(one, where)));
  }

  @Test
  void everyCheckHasACase() {
    assertThat(cases().map(arguments -> arguments.get()[0].toString()))
        .containsAll(Check.ALL.stream().map(check -> check.getClass().getSimpleName()).toList());
  }

  @Slow
  @ParameterizedTest
  @MethodSource("cases")
  void itSpeaksAndTheVerdictFollows(Case one, Situation situation) {
    List<Finding> said = new ArrayList<>();
    Set<Integer> modes = new HashSet<>();
    UnaryOperator<Check> overheard =
        check ->
            sample -> {
              Finding finding = check.examine(sample);
              if (one.check().isInstance(check)) {
                said.add(finding);
                sample.approximation.ifPresent(q -> modes.add(q.mixture().size()));
              }
              return finding;
            };
    List<Kernel> kernels = one.check() == FunnelCheck.class ? List.of(new NeckDraws()) : List.of();
    Run.Parts parts = new Run.Parts(Check.ALL.stream().map(overheard).toList(), kernels);
    Target target = one.target(situation == Situation.TWO_MODES);
    String options = "initial=1 threads=1 max-evaluations=300000 " + one.options();
    String goal = " target-ess=" + one.ess();
    Finished run =
        switch (situation) {
          case FIXED_WARMUP -> Runs.begin(target, options + goal + " warmup=3000", parts);
          case TWO_MODES -> Runs.begin(target, options + goal, parts);
          case RESUMED -> {
            // The first sitting hears only a check that passes anything.
            Run.Parts deaf = new Run.Parts(List.of(sample -> Finding.PASS), kernels);
            assertThat(
                    Runs.begin(target, options + " target-ess=40 out=" + folder, deaf)
                        .text("status"))
                .isIn("converged", "approximate");
            yield Runs.run(target, folder, "threads=1" + goal, parts);
          }
        };

    assertThat(said)
        .anyMatch(f -> f.objects() || f.remedy() != Finding.Remedy.NONE || !f.warning().isEmpty());
    if (situation == Situation.TWO_MODES) {
      assertThat(modes).anyMatch(count -> count > 1);
    }
    Finding last = said.get(said.size() - 1);
    String told = run.text("message") + run.text("warnings");
    assertThat(told).contains(last.warning(), last.refuses() ? last.reason() : "");
    assertThat(last.objects() && !run.text("status").equals("not_converged")).isFalse();
    run.draws().close();
  }
}
