package org.vbam.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.vbam.models.Terms.fill;
import static org.vbam.models.Terms.of;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.vbam.Prerequisites;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Slow;
import org.vbam.Target;
import org.vbam.core.Outcome;
import org.vbam.targets.Himmelblau;
import org.vbam.targets.Logistic;
import org.vbam.targets.Monod;

/**
 * Real data against reference posteriors: quadrature for the two curves, and long runs of
 * Hamiltonian Monte Carlo for the logistic regressions.
 */
class ReferencesTest {
  static final Answer MONOD = new Answer(of(0.15215, 58.84), of(0.01705, 21.02));
  private static final Answer HIMMELBLAU =
      new Answer(of(14.472, 1.5657, 0.29129), of(0.691, 0.0392, 0.01348));

  @Test
  void defaultsOnMonod() {
    checkDefaults(new Monod(), MONOD);
  }

  @Test
  void defaultsOnHimmelblau() {
    checkDefaults(new Himmelblau(), HIMMELBLAU);
  }

  @Test
  void defaultsOnSonar() throws IOException {
    checkDefaults(logistic("sonar"), reference("sonar"));
  }

  @Test
  @Slow
  void defaultsOnMusk() throws IOException {
    checkDefaults(logistic("musk1"), reference("musk1"));
  }

  @Test
  void papersMethodOnMonod() {
    checkPapersMethod(new Monod(), MONOD);
  }

  @Test
  void papersMethodOnHimmelblau() {
    checkPapersMethod(new Himmelblau(), HIMMELBLAU);
  }

  @Test
  @Slow
  void papersMethodOnSonar() throws IOException {
    checkPapersMethod(logistic("sonar"), reference("sonar"));
  }

  /** At the default ESS of 1,000, 0.15 sd is 4.7 standard errors of a mean. */
  private static void checkDefaults(Target target, Answer answer) {
    check(Sampler.builder(target), answer, 0.15);
  }

  /** It takes an ESS of 2,500 for 0.1 sd to be 5 standard errors. */
  private static void checkPapersMethod(Target target, Answer answer) {
    check(Sampler.builder(target).method("vbam").set("target-ess", 2500L), answer, 0.1);
  }

  private static void check(Sampler.Builder builder, Answer answer, double tolerance) {
    try (Result result = builder.seed(ModelsTest.SEED).build().run()) {
      assertThat(result.outcome()).as(result.message()).isEqualTo(Outcome.CONVERGED);
      List<Miss> misses = Miss.of(result, answer);
      assertThat(misses).hasSameSizeAs(result.summary().parameters());
      for (Miss miss : misses) {
        assertThat(miss.mean()).as("%s", miss).isCloseTo(0, within(tolerance));
        assertThat(miss.sdRatio()).as("%s", miss).isCloseTo(1, within(tolerance));
      }
    }
  }

  private static Target logistic(String name) {
    return Logistic.read(Prerequisites.data(name + ".csv"), "y", 1, note -> {});
  }

  private static Answer reference(String name) throws IOException {
    List<String[]> rows =
        Files.readAllLines(Prerequisites.data(name + "-posterior.csv")).stream()
            .skip(1)
            .map(line -> line.split(",", -1))
            .toList();
    return new Answer(
        fill(rows.size(), i -> Double.parseDouble(rows.get(i)[1])),
        fill(rows.size(), i -> Double.parseDouble(rows.get(i)[2])));
  }
}
