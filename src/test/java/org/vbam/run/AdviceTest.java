package org.vbam.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vbam.Fixtures;
import org.vbam.Result;
import org.vbam.Sampler;
import org.vbam.Target;
import org.vbam.check.Assessment;
import org.vbam.check.ConvergenceCheck;
import org.vbam.check.Sample;
import org.vbam.core.Listener;
import org.vbam.core.Outcome;
import org.vbam.fit.Evidence;
import org.vbam.linalg.Backends;
import org.vbam.linalg.LinearAlgebraBackend;
import org.vbam.options.Settings;
import org.vbam.parallel.Team;
import org.vbam.plan.Caller;
import org.vbam.plan.Frontend;
import org.vbam.plan.Plan;
import org.vbam.plan.Request;

class AdviceTest {
  private static final Target NORMAL = Fixtures.target(2, Fixtures::normal);

  @TempDir Path folder;

  private static String message(Halt.Limit limit, double shortfall, Caller caller) {
    Frontend frontend = () -> caller;
    Plan plan =
        new Plan(
            new Request(NORMAL, new Settings(), null, Map.of(), frontend, null, null),
            null,
            new Team(null),
            note -> {});
    try (Result result = Sampler.builder(NORMAL).seed(1).warmup(100).steps(5000).build().run();
        LinearAlgebraBackend host = Backends.openHost()) {
      Sample sample =
          new Sample(
              plan.space,
              result.draws(),
              result.summary(),
              shortfall * result.summary().minEss(),
              host);
      Verdict.Reached reached = new Verdict.Reached(50_000, 200_000, Path.of("my run"));
      return new Verdict(
              plan,
              limit,
              Assessment.of(List.of(new ConvergenceCheck()), sample, new Team(null)),
              reached,
              Evidence.NONE)
          .message();
    }
  }

  @Test
  void aRunIsResumedWithABudgetThatFitsItsShortfall() {
    assertThat(message(Halt.Limit.EVALUATIONS, 1.004, Caller.COMMAND_LINE))
        .endsWith("Go on with: vbam resume \"my run\" --max-evaluations 400000");
    assertThat(message(Halt.Limit.EVALUATIONS, 50, Caller.COMMAND_LINE))
        .contains("--max-evaluations 2000000", "If that gains little");
  }

  @Test
  void theLimitThatWasMetIsNamedInTheCallersTerms() {
    assertThat(message(Halt.Limit.DRAWS, 1.1, Caller.C))
        .contains("limit on its output, at 20000 draws", "vbam_resume(d, \"my run\", &sampler)")
        .doesNotContain("used its budget", "vbam resume");
    assertThat(message(Halt.Limit.TIME, 1.1, Caller.JAVA))
        .contains("--max-time", "Sampler.resume(target, Path.of(\"my run\"))");
  }

  @Test
  void aResumedRunSaysWhatItSawOfADensityThatFails() {
    Sampler.builder(NORMAL).seed(1).warmup(50).steps(50).out(folder).build().run().close();
    AtomicInteger failures = new AtomicInteger(1000);
    Target flaky =
        Fixtures.target(2, x -> failures.getAndDecrement() > 0 ? Double.NaN : Fixtures.normal(x));
    assertThatThrownBy(() -> Sampler.resume(flaky, folder).build().run())
        .hasMessageContainingAll("was NaN at (theta.1=", "in each of 3 calls")
        .hasMessageNotContaining("changed");
    failures.set(1);
    try (Result result = Sampler.resume(flaky, folder).steps(60).build().run()) {
      assertThat(result.outcome()).isEqualTo(Outcome.COMPLETED);
      assertThat(result.warnings()).anyMatch(text -> text.contains("fails at random"));
    }
  }

  @Test
  void aSlowTargetOnOneThreadIsToldOnceWhatWouldUseMore() {
    Target slow =
        Fixtures.target(
            2,
            x -> {
              LockSupport.parkNanos(3_000_000);
              return Fixtures.normal(x);
            });
    List<String> notes = new ArrayList<>();
    Listener listener =
        new Listener() {
          @Override
          public void note(String text) {
            notes.add(text);
          }
        };
    Sampler.builder(slow).threads(2).warmup(0).steps(200).listener(listener).build().run().close();
    assertThat(notes).filteredOn(note -> note.contains("isThreadSafe()")).hasSize(1);
  }
}
