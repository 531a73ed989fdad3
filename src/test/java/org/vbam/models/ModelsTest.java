package org.vbam.models;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Slow;
import org.vbam.core.Outcome;
import org.vbam.models.Model.Demand;

/** The defaults on applied models. -Dvbam.seed=N tries another seed. */
class ModelsTest {
  static final long SEED = Long.getLong("vbam.seed", 1);

  /**
   * With normal errors, the 2,000 comparisons together would raise a false alarm once in 900. On
   * some seeds a long tail's sd does fail: a default run can see too little of it, as
   * docs/performance.md records.
   */
  private static final double MOST_STANDARD_ERRORS = 5;

  /** These take seconds each, as does any model on which the sampler may use up its budget. */
  private static final Set<String> LARGE =
      Set.of(
          "counties-centered",
          "counties-funnel",
          "beta-binomial",
          "item-response",
          "lotka-volterra",
          "skewed-30",
          "ratio-sheet",
          "ring-2",
          "laboratories",
          "upper-limits",
          "second-mode-24",
          "ring-6",
          "simplex-9",
          "power-sheet",
          "ring-3",
          "three-change-points",
          "second-mode-15");

  /**
   * The defaults do not meet this test's standard on these. Chains mix too slowly near the neck of
   * the centred state-space model, and the heavy tails have a looser test of their own.
   */
  private static final Set<String> UNSOLVED = Set.of("state-space", "heavy-tails");

  /** These are slow, and have relatives here. The survey runs them. */
  private static final Set<String> SURVEY_ONLY =
      Set.of("skewed-300", "counties-noncentered", "two-change-points");

  private static Stream<Model> tested() {
    return Models.all().stream()
        .filter(model -> !UNSOLVED.contains(model.name()) && !SURVEY_ONLY.contains(model.name()));
  }

  private static boolean isSlow(Model model) {
    return model.demand() != Demand.RIGHT || LARGE.contains(model.name());
  }

  static Stream<Model> quick() {
    return tested().filter(model -> !isSlow(model));
  }

  static Stream<Model> slow() {
    return tested().filter(ModelsTest::isSlow);
  }

  @ParameterizedTest
  @MethodSource("quick")
  void defaultsAreRight(Model model) {
    check(model, Sampler.builder(model.target()));
  }

  @Slow
  @ParameterizedTest
  @MethodSource("slow")
  void defaultsAreRightOrSaySo(Model model) {
    check(model, Sampler.builder(model.target()));
  }

  @ParameterizedTest
  @MethodSource("improper")
  void improperPosteriorDoesNotConvergeOnASmallBudget(Model model) {
    check(model, Sampler.builder(model.target()).set("max-evaluations", 200_000L));
  }

  static Stream<Model> improper() {
    return Models.all().stream().filter(model -> model.demand() == Demand.GIVES_UP);
  }

  /**
   * A default run sees too little of a t₅'s tails: its variances average 4% low, and their
   * estimated standard errors are too small. So the ten standard deviations are judged together, to
   * 10%.
   */
  @Test
  void heavyTailsHaveTheRightMeansAndNearlyTheRightSpread() {
    Model model = Shapes.heavyTails();
    try (Result result = Sampler.builder(model.target()).seed(SEED).build().run()) {
      assertThat(result.outcome()).isEqualTo(Outcome.CONVERGED);
      List<Miss> misses = Miss.of(result, model.answer().get());
      assertThat(Miss.worst(misses, Miss::meanScore).meanScore()).isLessThan(MOST_STANDARD_ERRORS);
      assertThat(misses.stream().mapToDouble(Miss::sdRatio).average().orElseThrow())
          .isBetween(0.9, 1.1);
    }
  }

  /** The density lacks a factor σ, which would move the mean of σ by a quarter of its sd. */
  @Test
  void comparisonNoticesAMissingJacobian() {
    Regressions.Linear linear =
        new Regressions.Linear(
            Regressions.rows(10, i -> Terms.of(1)), Terms.fill(10, i -> Math.sin(i)));
    Density right = linear.density(1);
    Density wrong =
        new Density(x -> right.logDensity(x) - Math.log(x[1])).real("mu", 0).positive("sigma", 1);
    try (Result result = Sampler.builder(wrong).seed(SEED).set("target-ess", 4000L).build().run()) {
      assertThat(Miss.of(result, linear.answer()).get(1).meanScore())
          .isGreaterThan(MOST_STANDARD_ERRORS);
    }
  }

  private static void check(Model model, Sampler.Builder builder) {
    try (Result result = builder.seed(SEED).build().run()) {
      if (model.demand() != Demand.RIGHT && result.outcome() == Outcome.NOT_CONVERGED) {
        return;
      }
      assertThat(result.outcome())
          .as("%s: %s", model, result.message())
          .isEqualTo(model.demand() == Demand.GIVES_UP ? Outcome.NOT_CONVERGED : Outcome.CONVERGED);
      List<Miss> misses = Miss.of(result, model.answer().get());
      assertThat(misses).isNotEmpty();
      for (Miss miss : misses) {
        assertThat(miss.meanScore()).as("%s: %s", model, miss).isLessThan(MOST_STANDARD_ERRORS);
        assertThat(miss.sdScore()).as("%s: %s", model, miss).isLessThan(MOST_STANDARD_ERRORS);
      }
    }
  }
}
