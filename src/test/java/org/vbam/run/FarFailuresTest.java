package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.core.Listener;
import org.vbam.core.Outcome;
import org.vbam.survey.Cases;
import org.vbam.survey.Problem;
import org.vbam.survey.Trial;

/** Models that throw or never return, but only far from their posterior. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class FarFailuresTest {
  @TempDir Path folder;

  private static void assertStandardNormal(Result result) {
    assertThat(result.outcome()).isEqualTo(Outcome.CONVERGED);
    Fixtures.assertMoments(result, 0, 0, 1);
    Fixtures.assertMoments(result, 1, 0, 1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"Tail", "Corner"})
  void anExceptionFarOutCostsOnlyANote(String name) {
    Target target = Cases.compile("failing-models", name);
    long failures = 0;
    for (long seed = Exact.SEED; seed < Exact.SEED + 10; seed++) {
      try (Result result = Sampler.builder(target).seed(seed).build().run()) {
        assertStandardNormal(result);
        failures += result.failedEvaluations();
        assertThat(String.join("", result.warnings()).contains("do not touch the posterior"))
            .isEqualTo(result.failedEvaluations() > 0);
      }
    }
    assertThat(failures).isPositive();
  }

  @Test
  void soDoesOneAfterAResume() {
    Target target = Cases.compile("failing-models", "Corner");
    Sampler.builder(target).seed(Exact.SEED).out(folder).build().run().close();
    try (Result result = Sampler.resume(target, folder).set("target-ess", 20_000).build().run()) {
      assertStandardNormal(result);
    }
  }

  @Test
  void aSolverThatNeverReturnsIsGivenUp() {
    Trial trial = Problem.named("ode-tolerance").run(Exact.SEED);
    assertThat(trial.grade()).as(trial.toString()).isEqualTo(Trial.Grade.RIGHT);
  }

  @Test
  void aCallThatAChainWaitsForIsNamedMeanwhileAndNotGivenUp() {
    CompletableFuture<String> named = new CompletableFuture<>();
    AtomicInteger calls = new AtomicInteger();
    double[] held = new double[1];
    Target target =
        Fixtures.target(
            1,
            x -> {
              if (calls.incrementAndGet() == 500) {
                held[0] = x[0];
                named.join();
              }
              return Fixtures.normal(x);
            });
    Listener listener =
        new Listener() {
          @Override
          public void waiting(String text) {
            named.complete(text);
          }
        };
    Sampler.Builder builder = Sampler.builder(target).method("vbam").warmup(0).steps(500);
    try (Result result = builder.listener(listener).build().run()) {
      assertThat(named.getNow("")).contains("theta.1=" + held[0], "--eval-timeout");
      assertThat(result.failedEvaluations()).isZero();
    }
  }

  @Test
  void aModelThatNeverRecoversEndsTheRunAtOnce() {
    AtomicInteger failures = new AtomicInteger();
    Target target =
        Fixtures.target(
            2,
            x -> {
              if (failures.get() > 0 || Math.abs(x[0]) > 8) {
                failures.incrementAndGet();
                throw new IllegalStateException("the licence has lapsed");
              }
              return Fixtures.normal(x);
            });
    assertThatThrownBy(Sampler.builder(target).seed(Exact.SEED).build()::run)
        .hasMessageContaining("the licence has lapsed");
    assertThat(failures.get()).isLessThan(200);
  }

  /** Besides its scattered failures, the second has a band of them, which is a true valley. */
  @ParameterizedTest
  @CsvSource({"scattered-failures-2, 0", "failing-runs, 2"})
  void scatteredFailuresAreNoValleysBetweenModes(String name, int mostListed) {
    Target target = Problem.named(name).target().get();
    try (Result result =
        Sampler.builder(target).seed(Exact.SEED).set("max-evaluations", 200_000).build().run()) {
      assertThat(result.modes()).hasSizeLessThanOrEqualTo(mostListed);
      assertThat(result.outcome()).isEqualTo(Outcome.CONVERGED);
    }
  }
}
